#pragma once
#include "cmsis_compiler.h"

#ifndef ARM_ARMV7M_CACHEL1_H
#error "the cache's functions must be the kit's"
#endif

#define SysTick_IRQn (-1)
#define SysTick ((volatile struct { uint32_t CTRL, LOAD, VAL; } *)0xe000e010)
#define SysTick_CTRL_ENABLE_Msk 1u
#define SysTick_CTRL_TICKINT_Msk 2u
#define DWT ((volatile struct { uint32_t CTRL, CYCCNT; } *)0xe0001000)
#define DWT_CTRL_CYCCNTENA_Msk 1u
#define MPU ((volatile struct { uint32_t TYPE, CTRL; } *)0xe000ed90)
#define MPU_CTRL_ENABLE_Msk 1u

/*
 * Stands in for CMSIS's header of this name, which is the only one of an FSP project that needs an Arm processor. Its
 * guard is CMSIS's own, and keeps the real one out.
 */
#ifndef __CMSIS_COMPILER_H
#define __CMSIS_COMPILER_H

#include <stdint.h>

#include "../../include/ceu_runtime.h"
#include "ceu_arm_assembly.h"

#ifdef __cplusplus
extern "C" {
#endif

#define __ASM __asm__
#define __INLINE inline
#define __STATIC_INLINE static inline
#define __STATIC_FORCEINLINE __attribute__((always_inline)) static inline
#define __RESTRICT __restrict
#define __NO_RETURN __attribute__((__noreturn__))
#define __USED __attribute__((used))
#define __WEAK __attribute__((weak))
#define __PACKED __attribute__((packed, aligned(1)))
#define __PACKED_STRUCT struct __PACKED
#define __PACKED_UNION union __PACKED
#define __ALIGNED(bytes) __attribute__((aligned(bytes)))
#define __NO_INIT __attribute__((section(".noinit")))
#define __ALIAS(name) __attribute__((alias(name)))

#define __UNALIGNED_UINT16_READ(address) (*(const uint16_t *)(address))
#define __UNALIGNED_UINT32_READ(address) (*(const uint32_t *)(address))
#define __UNALIGNED_UINT16_WRITE(address, value) ((void)(*(uint16_t *)(address) = (value)))
#define __UNALIGNED_UINT32_WRITE(address, value) ((void)(*(uint32_t *)(address) = (value)))

#define __COMPILER_BARRIER() __asm__ volatile("" ::: "memory")
#define __DMB() __COMPILER_BARRIER()
#define __DSB() __COMPILER_BARRIER()
#define __ISB() __COMPILER_BARRIER()
#define __NOP() __COMPILER_BARRIER()
#define __SEV() __COMPILER_BARRIER()

void ceu_arm_wfi(void);
void ceu_arm_bkpt(void);
void ceu_arm_apply_masks(void);
extern uint32_t ceu_arm_primask, ceu_arm_basepri, ceu_arm_exception;

#define __WFI() ceu_arm_wfi()
#define __WFE() ceu_arm_wfi()
#define __BKPT(value) ceu_arm_bkpt()

#define __get_PRIMASK() (ceu_arm_primask + 0)
#define __set_PRIMASK(value) (ceu_arm_primask = (value) & 1, ceu_arm_apply_masks())
#define __get_BASEPRI() (ceu_arm_basepri + 0)
#define __set_BASEPRI(value) (ceu_arm_basepri = (value), ceu_arm_apply_masks())
#define __set_BASEPRI_MAX(value) __set_BASEPRI(value)
#define __disable_irq() __set_PRIMASK(1)
#define __enable_irq() __set_PRIMASK(0)
#define __disable_fault_irq() __COMPILER_BARRIER()
#define __enable_fault_irq() __COMPILER_BARRIER()
#define __get_xPSR() (ceu_arm_exception + 0)
#define __get_IPSR() (ceu_arm_exception + 0)
#define __get_CONTROL() 0u
#define __get_FPSCR() 0u
#define __set_FPSCR(value) ((void)(value))
#define __get_MSP() ((uint32_t)(uintptr_t)__builtin_frame_address(0))

#define __REV(value) __builtin_bswap32(value)
#define __REVSH(value) ((int16_t)__builtin_bswap16((uint16_t)(value)))

__STATIC_FORCEINLINE uint8_t __CLZ(uint32_t value)
{
    return value ? (uint8_t)__builtin_clz(value) : 32;
}

__STATIC_FORCEINLINE uint32_t __ROR(uint32_t value, uint32_t bits)
{
    return value >> bits % 32 | value << -bits % 32;
}

__STATIC_FORCEINLINE uint32_t __REV16(uint32_t value)
{
    return __ROR(__REV(value), 16);
}

__STATIC_FORCEINLINE uint32_t __RBIT(uint32_t value)
{
    uint32_t reversed = 0, bit;
    for (bit = 0; bit < 32; bit++) reversed = reversed << 1 | (value >> bit & 1);
    return reversed;
}

__STATIC_FORCEINLINE int32_t __SSAT(int32_t value, uint32_t bits)
{
    const int64_t limit = (int64_t)1 << (bits - 1);
    return (int32_t)(value < -limit ? -limit : value >= limit ? limit - 1 : value);
}

__STATIC_FORCEINLINE uint32_t __USAT(int32_t value, uint32_t bits)
{
    const int64_t limit = (int64_t)1 << bits;
    return (uint32_t)(value < 0 ? 0 : value >= limit ? limit - 1 : value);
}

/* The cache's functions are ours too, so that the emulator hears of them. These are the guards of CMSIS 5 and 6. */
#define ARM_CACHEL1_ARMV7_H
#define ARM_ARMV7M_CACHEL1_H
#define __SCB_DCACHE_LINE_SIZE 32U
#define __SCB_ICACHE_LINE_SIZE 32U

void ceu_arm_dcache(int enabled);

__STATIC_FORCEINLINE void SCB_InvalidateDCache_by_Addr(volatile void *start, int32_t size)
{
    if (size > 0) ceu_dcache_invalidate(start, (size_t)size);
}

#define SCB_EnableDCache() ceu_arm_dcache(1)
#define SCB_DisableDCache() ceu_arm_dcache(0)
#define SCB_InvalidateDCache() ceu_dcache_invalidate_all()
#define SCB_CleanInvalidateDCache() ceu_dcache_invalidate_all()
#define SCB_CleanInvalidateDCache_by_Addr SCB_InvalidateDCache_by_Addr
#define SCB_CleanDCache() ((void)0)
#define SCB_CleanDCache_by_Addr(start, size) ((void)(start), (void)(size))
#define SCB_EnableICache() ((void)0)
#define SCB_DisableICache() ((void)0)
#define SCB_InvalidateICache() ((void)0)
#define SCB_InvalidateICache_by_Addr(start, size) ((void)(start), (void)(size))

#ifdef __cplusplus
}
#endif

#endif

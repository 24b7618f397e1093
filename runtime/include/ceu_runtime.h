/*
 * What a program under `ceu run` may call. The runtime starts by itself, and on x86-64 Linux a driver reaches the
 * registers through plain pointers, so only the board-support code and the test need this header.
 */
#ifndef CEU_RUNTIME_H
#define CEU_RUNTIME_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The handler runs whenever the CEU's line is up, until it has cleared the flags. NULL removes it. */
void ceu_on_interrupt(void (*handler)(void));

/* Holds the handler back, or lets it run again, as PRIMASK or the interrupt controller would. Gives the old state. */
int ceu_mask_interrupt(int masked);

/* Sleeps until the line is up, even if the handler is held back, as WFI does. */
void ceu_wait_for_interrupt(void);

/* Lets virtual time pass. The handler runs meanwhile. */
void ceu_delay_us(uint64_t microseconds);

/* Virtual time since power-on. */
uint64_t ceu_time_us(void);

/* Register accesses that work on any host. The address is the chip's: base plus offset. */
uint32_t ceu_read32(uintptr_t address);
void ceu_write32(uintptr_t address, uint32_t value);

/* The 32-bit address at which the CEU reaches a buffer, wherever the host put it. Writes past `size` are findings. */
uint32_t ceu_dma_address(void *buffer, size_t size);

/* One I2C transfer with a 7-bit address. It takes the time of a 100 kHz bus, and gives 0 if it was acknowledged. */
int ceu_i2c_write(uint8_t address, const void *bytes, size_t count);
int ceu_i2c_read(uint8_t address, void *bytes, size_t count);

/* The data cache. Nothing is really cached: while it is on, a frame that is never invalidated earns a warning. */
void ceu_dcache_enable(int enabled);
void ceu_dcache_invalidate(const volatile void *start, size_t size);
void ceu_dcache_invalidate_all(void);
/* For memory that the MPU or MMU keeps out of the cache. */
void ceu_dcache_exempt(const volatile void *start, size_t size);

/* Makes other peripherals' registers plain RAM, which reads 0 at first. What is there already, such as the CEU, stays. */
void ceu_plain_ram(uintptr_t address, size_t size);

#ifdef __cplusplus
}
#endif

#endif

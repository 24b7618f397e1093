/* What a board kit, such as the one for FSP, needs besides ceu_runtime.h. It is private to the two, and may change. */
#ifndef CEU_KIT_H
#define CEU_KIT_H

#include <stdbool.h>

#include "ceu_runtime.h"

/* An interrupt that comes at a set time. It must be static. */
typedef struct ceu_alarm {
    void (*handler)(struct ceu_alarm *alarm);
    /* It does a peripheral's own work: the mask does not hold it back, and it does not end a sleep. */
    bool unseen;
    /* Clear this to call it off. */
    bool set;
    bool running;
    uint64_t at;
    struct ceu_alarm *next;
} ceu_alarm;

/* Times are virtual nanoseconds since power-on. */
uint64_t ceu_kit_time(void);
void ceu_kit_alarm(ceu_alarm *alarm, uint64_t at);

/* An I2C transfer that takes no time: a read if there is a place for the bytes, and else a write. 0 if acknowledged. */
int ceu_kit_i2c(unsigned address, const void *sent, void *received, size_t count);
uint64_t ceu_kit_i2c_time(size_t count, uint32_t hertz);

/* Tells the emulator of something that belongs in the findings. node/firmware/kit-reports.ts lists the words. */
void ceu_kit_report(const char *what, const char *detail);

/* The handler gets the code that follows each `int3`, and says whether the program may go on. */
void ceu_kit_on_breakpoint(int (*handler)(const uint8_t *next));

#endif

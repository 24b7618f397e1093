/*
 * The program's time and its interrupt. The compiler calls a hook in each basic block, and each block counts as a
 * fixed time. So a loop that spins on a flag moves the clock, and the handler cuts in at the same place on every run.
 */

/* A few instructions of a processor at some hundreds of megahertz. */
#define BLOCK_NANOSECONDS 10

/* Per thread, so that threads which leave the CEU alone are left alone. `due` is 0 inside the runtime. */
static __thread volatile uint64_t blocks, due;
static __thread uint64_t blocks_on_leaving;
static __thread int errno_on_entering;

static struct {
    void (*handler)(void);
    bool masked, in_handler;
    /* A forked copy must not speak on the same descriptor. */
    pid_t process;
} processor;

/* Stops the program's clock. Every way into the runtime starts with this, and ends with `leave_runtime`. */
UNTIMED static void enter_runtime(void)
{
    const bool was_running = due != 0;
    due = 0;
    if (was_running) unreported += (blocks - blocks_on_leaving) * BLOCK_NANOSECONDS;
    errno_on_entering = errno;
#if CEU_NATIVE
    stack_in_use = (uint64_t)__builtin_frame_address(0);
#endif
}

UNTIMED static void start_counting(void)
{
    errno = errno_on_entering;
    blocks_on_leaving = blocks;
    due = blocks + (board.quiet - least(unreported, board.quiet)) / BLOCK_NANOSECONDS + 1;
}

static bool can_interrupt(void)
{
    return board.irq && processor.handler && !processor.masked && !processor.in_handler;
}

/* Brings the board up to the program's time if anything is due, and runs the handler while the line is up. */
static void catch_up(void)
{
    if (unreported >= board.quiet) ask("ceu_spend");
    while (can_interrupt()) {
        const int interrupted_errno = errno_on_entering;
        ask("ceu_interrupt");
        processor.in_handler = true;
        start_counting();
        processor.handler();
        enter_runtime();
        processor.in_handler = false;
        errno_on_entering = interrupted_errno;
        if (unreported >= board.quiet) ask("ceu_spend");
    }
}

static void leave_runtime(void)
{
    catch_up();
    start_counting();
}

static void delay(uint64_t nanoseconds)
{
    uint64_t end;
    enter_runtime();
    end = board.now + unreported + nanoseconds;
    for (catch_up(); board.now + unreported < end; catch_up())
        unreported = least(end - board.now, board.quiet);
    leave_runtime();
}

#ifndef CEU_CANNOT_COUNT
void __sanitizer_cov_trace_pc(void);

__attribute__((used)) UNTIMED void __sanitizer_cov_trace_pc(void)
{
    if (++blocks != due || getpid() != processor.process) return;
    enter_runtime();
    leave_runtime();
}
#elif CEU_NATIVE
/* Before gcc 12 a hook in C would call itself. Spinning is then noticed only by the timer in waits.c. */
__asm__(".pushsection .text\n.globl __sanitizer_cov_trace_pc\n__sanitizer_cov_trace_pc: ret\n.popsection");
#else
#error "on this host the runtime needs clang, or gcc 12 or later"
#endif

void ceu_on_interrupt(void (*handler)(void))
{
    enter_runtime();
    processor.handler = handler;
    leave_runtime();
}

int ceu_mask_interrupt(int masked)
{
    bool was_masked;
    enter_runtime();
    was_masked = processor.masked;
    processor.masked = masked != 0;
    leave_runtime();
    return was_masked;
}

void ceu_wait_for_interrupt(void)
{
    enter_runtime();
    do ask("ceu_sleep");
    while (!board.irq);
    leave_runtime();
}

void ceu_delay_us(uint64_t microseconds)
{
    delay(least(microseconds, INT64_MAX / 1000) * 1000);
}

uint64_t ceu_time_us(void)
{
    uint64_t now;
    enter_runtime();
    now = board.now + unreported;
    clock_was_read = true;
    leave_runtime();
    return now / 1000;
}

uint32_t ceu_read32(uintptr_t address)
{
    uint32_t value;
    enter_runtime();
    value = bus_read(address, sizeof value);
    leave_runtime();
    return value;
}

void ceu_write32(uintptr_t address, uint32_t value)
{
    enter_runtime();
    bus_write(address, sizeof value, value);
    leave_runtime();
}

uint32_t ceu_dma_address(void *buffer, size_t size)
{
    uint32_t address;
    enter_runtime();
    address = lend(buffer, size);
    leave_runtime();
    return address;
}

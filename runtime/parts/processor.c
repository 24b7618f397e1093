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

/* The next alarm that may run. */
static ceu_alarm *unmasked_alarm(void)
{
    return next_alarm(processor.masked ? UNSEEN : SEEN | UNSEEN);
}

/* How long the program may run before the board or an alarm needs looking at. */
static uint64_t time_undisturbed(void)
{
    return least(board.quiet - least(unreported, board.quiet), time_until(unmasked_alarm()));
}

UNTIMED static void start_counting(void)
{
    const uint64_t free_blocks = time_undisturbed() / BLOCK_NANOSECONDS;
    errno = errno_on_entering;
    blocks_on_leaving = blocks;
    due = blocks + free_blocks + 1;
}

static bool can_interrupt(void)
{
    return board.irq && processor.handler && !processor.masked && !processor.in_handler;
}

/* Runs an alarm's handler, or with none the CEU's. Any handler may cut into any other, but not into itself. */
static void interrupt(ceu_alarm *alarm)
{
    const int interrupted_errno = errno_on_entering;
    bool *running = alarm ? &alarm->running : &processor.in_handler;
    *running = true;
    start_counting();
    if (alarm) alarm->handler(alarm);
    else processor.handler();
    enter_runtime();
    *running = false;
    errno_on_entering = interrupted_errno;
}

/* Brings the board up to the program's time if anything is due, and runs handlers until none is wanted. */
static void catch_up(void)
{
    for (;;) {
        ceu_alarm *alarm = unmasked_alarm();
        if (unreported >= board.quiet) ask("ceu_spend");
        if (can_interrupt()) {
            ask("ceu_interrupt");
            interrupt(NULL);
        } else if (time_until(alarm) == 0) {
            alarm->set = false;
            interrupt(alarm);
        } else {
            return;
        }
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
    end = program_time() + nanoseconds;
    for (catch_up(); program_time() < end; catch_up()) unreported += least(end - program_time(), time_undisturbed());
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
    do ask_to_wait("ceu_sleep", time_until(next_alarm(SEEN)));
    while (!board.irq && time_until(next_alarm(SEEN)) > 0);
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
    now = program_time();
    clock_was_read = true;
    leave_runtime();
    return now / 1000;
}

uint64_t ceu_kit_time(void)
{
    uint64_t now;
    enter_runtime();
    now = program_time();
    leave_runtime();
    return now;
}

void ceu_kit_alarm(ceu_alarm *alarm, uint64_t at)
{
    enter_runtime();
    set_alarm(alarm, at);
    leave_runtime();
}

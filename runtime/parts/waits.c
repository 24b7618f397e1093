/* Ways of waiting that count no basic blocks, and would leave virtual time standing still. */

#define TICK_MICROSECONDS 4000
/* No single instruction lasts this many ticks, not even one that copies a frame. */
#define TICKS_OF_A_SPIN 3

/* From the linker: the program's own code, as opposed to a library's. */
extern const char __executable_start[], __etext[];

/* In nanoseconds: the most that one spin lasts, since the program may only be computing. */
#define SPIN 100000000

/* Lets time pass until the CEU's line rises. Alarms run meanwhile. */
static void spin(void)
{
    const uint64_t end = program_time() + SPIN;
    const bool was_up = board.irq;
    for (;;) {
        const uint64_t to_alarm = processor.masked ? NEVER : time_until(next_alarm(SEEN));
        ask_to_wait("ceu_spin", least(end - program_time(), to_alarm));
        if (board.irq && !was_up) return;
        catch_up();
        if (program_time() >= end) return;
    }
}

/* Compilers put no hook in `for (;;);`, nor in a file that was built without the flags. */
UNTIMED static void on_tick(int number, siginfo_t *info, void *context)
{
    static uint64_t blocks_at_last_tick;
    static unsigned ticks;
    const uint64_t pc = saved_registers(context)[SAVED_RIP];
    (void)number;
    (void)info;
    if (due == 0 || pc < (uint64_t)__executable_start || pc >= (uint64_t)__etext) return;
    ticks = blocks == blocks_at_last_tick ? ticks + 1 : 0;
    if (ticks >= TICKS_OF_A_SPIN) {
        enter_runtime();
        spin();
        leave_runtime();
        ticks = 0;
    }
    blocks_at_last_tick = blocks;
}

static void watch_for_spins(void)
{
    const struct itimerval period = {{0, TICK_MICROSECONDS}, {0, TICK_MICROSECONDS}};
    catch_signal(SIGVTALRM, on_tick, NULL);
    setitimer(ITIMER_VIRTUAL, &period, NULL);
}

/* The C library's sleeps pass virtual time, except in other threads. They are weak, so a program may have its own. */
__attribute__((weak)) int nanosleep(const struct timespec *duration, struct timespec *rest)
{
    if (due != 0 && getpid() == processor.process) {
        delay((uint64_t)duration->tv_sec * 1000000000 + (uint64_t)duration->tv_nsec);
        return 0;
    }
    errno = clock_nanosleep(CLOCK_MONOTONIC, 0, duration, rest);
    return errno == 0 ? 0 : -1;
}

__attribute__((weak)) int usleep(useconds_t microseconds)
{
    const struct timespec duration = {microseconds / 1000000, microseconds % 1000000 * 1000};
    return nanosleep(&duration, NULL);
}

__attribute__((weak)) unsigned sleep(unsigned seconds)
{
    struct timespec duration = {seconds, 0};
    return nanosleep(&duration, &duration) == 0 ? 0 : (unsigned)duration.tv_sec;
}

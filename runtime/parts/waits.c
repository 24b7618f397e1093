/* Ways of waiting that count no basic blocks, and would leave virtual time standing still. */

#define TICK_MICROSECONDS 4000
/* No single instruction lasts this many ticks, not even one that copies a frame. */
#define TICKS_OF_A_SPIN 3

/* From the linker: the program's own code, as opposed to a library's. */
extern const char __executable_start[], __etext[];

/* Compilers put no hook in `for (;;);`, nor in a file that was built without the flags. */
UNTIMED static void on_tick(int number, siginfo_t *info, void *context)
{
    static uint64_t blocks_at_last_tick;
    static unsigned ticks;
    const uint64_t pc = (uint64_t)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    (void)number;
    (void)info;
    if (due == 0 || pc < (uint64_t)__executable_start || pc >= (uint64_t)__etext) return;
    ticks = blocks == blocks_at_last_tick ? ticks + 1 : 0;
    if (ticks >= TICKS_OF_A_SPIN) {
        enter_runtime();
        ask("ceu_spin");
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

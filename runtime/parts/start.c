/* Connects to the emulator before any of the program runs. */

/* The lowest priority that a program may use, and so the first to run. */
__attribute__((constructor(101))) static void start_runtime(void)
{
    enter_runtime();
    processor.process = getpid();
    /* What was printed must be seen, even if the program is stopped or crashes. */
    setvbuf(stdout, NULL, _IOLBF, 0);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    open_channel();
    send_command("ceu_hello %d", PROTOCOL_VERSION);
    await_reply();
#if CEU_NATIVE
    load_symbols();
    trap_windows();
    watch_for_spins();
#endif
    leave_runtime();
}

#if defined(__linux__) && defined(__x86_64__)

/* With --wrap=main the linker starts the program here. */
int __wrap_main(int count, char **arguments, char **environment);
int __real_main(int count, char **arguments, char **environment);

static struct {
    int count;
    char **arguments, **environment;
} invocation;

__attribute__((noreturn)) static void run_main(void)
{
    exit(__real_main(invocation.count, invocation.arguments, invocation.environment));
}

__attribute__((used)) int __wrap_main(int count, char **arguments, char **environment)
{
    invocation.count = count;
    invocation.arguments = arguments;
    invocation.environment = environment;
#if CEU_NATIVE
    move_to_low_stack(run_main);
#endif
    run_main();
}

#endif

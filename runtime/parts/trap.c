/*
 * Turns a fault in the register window into bus accesses. The window is opened, with whatever the instruction reads
 * put in place. The processor then runs that one instruction, and whatever it wrote is sent on.
 */

/* In RFLAGS: raise SIGTRAP after the next instruction. */
#define TRAP_FLAG 0x100

/* Places in the kernel's saved registers. The C library names them only if _GNU_SOURCE came before its first header. */
enum { SAVED_RDI = 8, SAVED_RSI = 9, SAVED_RIP = 16, SAVED_RFLAGS = 17 };

UNTIMED static uint64_t *saved_registers(void *context)
{
    return (void *)&((ucontext_t *)context)->uc_mcontext;
}

/* The instruction that is being stepped. An address is 0 if it is not in a window. */
static struct {
    uint64_t source, target;
    unsigned size;
    bool active;
} step;

static struct sigaction earlier_fault_action, earlier_trap_action, earlier_division_action;

static const Range *window_at(uint64_t address)
{
    size_t index;
    for (index = 0; index < board.window_count; index++)
        if (contains(board.windows[index], address)) return &board.windows[index];
    return NULL;
}

static void protect_windows(int protection)
{
    const Range *source = window_at(step.source), *target = window_at(step.target);
    if (source) mprotect((void *)source->start, source->length, protection);
    if (target && target != source) mprotect((void *)target->start, target->length, protection);
}

/* The bus is 32 bits wide, so a wider access becomes several. */
static void transfer(Effect effect, uint64_t address, uint32_t *words)
{
    const unsigned size = (unsigned)least(step.size, sizeof *words);
    unsigned done;
    for (done = 0; address != 0 && done < step.size; done += size, words++) {
        if (effect == LOAD) *words = bus_read(address + done, size);
        else bus_write(address + done, size, *words);
    }
}

static void report_instruction(const char *command, uint64_t address, uint64_t pc)
{
    send_command("%s %" PRIu64 " %" PRIu64 " %.100s", command, address, pc, name_of(symbol_in(pc, 1, STT_FUNC)));
}

/* Tells the emulator, and lets the instruction fault again as it would have without the runtime. */
static void crash(const char *command, uint64_t address, uint64_t pc)
{
    fflush(stdout);
    report_instruction(command, address, pc);
    await_reply();
    sigaction(SIGSEGV, &earlier_fault_action, NULL);
}

static void on_fault(int number, siginfo_t *info, void *context)
{
    uint64_t *registers = saved_registers(context);
    const uint64_t address = (uint64_t)info->si_addr, pc = registers[SAVED_RIP];
    uint32_t words[16];
    Access access;
    enter_runtime();
    if (info->si_code <= 0) {
        /* It was sent, so it will not come again by itself. */
        sigaction(number, &earlier_fault_action, NULL);
        raise(number);
        return;
    }
    if (step.active || !window_at(address) || window_at(pc)) {
        crash("ceu_crashed", address, pc);
        return;
    }
    access = decode((const uint8_t *)pc);
    if (access.effect == UNKNOWN || !window_at(address + access.size - 1)) {
        crash("ceu_undecoded", address, pc);
        return;
    }

    if (access.size == 8 && access.effect != COPY && access.integer) report_instruction("ceu_wide", address, pc);
    step.size = access.size;
    step.source = access.effect == STORE ? 0 : address;
    step.target = access.effect == LOAD ? 0 : address;
    if (access.effect == COPY) {
        step.source = window_at(registers[SAVED_RSI]) ? registers[SAVED_RSI] : 0;
        step.target = window_at(registers[SAVED_RDI]) ? registers[SAVED_RDI] : 0;
    }
    transfer(LOAD, step.source, words);
    protect_windows(PROT_READ | PROT_WRITE);
    if (step.source) memcpy((void *)step.source, words, step.size);
    step.active = true;
    registers[SAVED_RFLAGS] |= TRAP_FLAG;
}

static void on_step(int number, siginfo_t *info, void *context)
{
    uint32_t words[16] = {0};
    (void)info;
    if (!step.active) {
        if (breakpoint_handler && breakpoint_handler((const uint8_t *)saved_registers(context)[SAVED_RIP])) return;
        sigaction(number, &earlier_trap_action, NULL);
        raise(number);
        return;
    }
    saved_registers(context)[SAVED_RFLAGS] &= ~(uint64_t)TRAP_FLAG;
    if (step.target) memcpy(words, (void *)step.target, step.size);
    protect_windows(PROT_NONE);
    step.active = false;
    transfer(STORE, step.target, words);
    leave_runtime();
}

/* As for a crash, the instruction then faults again. */
static void on_division(int number, siginfo_t *info, void *context)
{
    enter_runtime();
    fflush(stdout);
    if (info->si_code == FPE_INTDIV) report_instruction("ceu_divided", 0, saved_registers(context)[SAVED_RIP]);
    await_reply();
    sigaction(number, &earlier_division_action, NULL);
    if (info->si_code <= 0) raise(number);
}

/* The program's handler may run inside any of these, and access registers in its turn. */
static void catch_signal(int number, void (*catcher)(int, siginfo_t *, void *), struct sigaction *earlier)
{
    struct sigaction action;
    memset(&action, 0, sizeof action);
    action.sa_sigaction = catcher;
    action.sa_flags = SA_SIGINFO | SA_NODEFER | SA_RESTART;
    sigaction(number, &action, earlier);
}

static void trap_windows(void)
{
    size_t index;
    for (index = 0; index < board.window_count; index++) {
        if (!map_at(board.windows[index], PROT_NONE))
            give_up("cannot map the registers at 0x%08" PRIx64 ": something is there already; with "
                    "AddressSanitizer, build with -DCEU_PORTABLE", board.windows[index].start);
    }
    for (index = 0; index < board.plain_count; index++) map_plain_ram(board.plain[index].start, board.plain[index].length);
    catch_signal(SIGSEGV, on_fault, &earlier_fault_action);
    catch_signal(SIGTRAP, on_step, &earlier_trap_action);
    catch_signal(SIGFPE, on_division, &earlier_division_action);
}

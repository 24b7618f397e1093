/*
 * Firmware casts pointers to 32 bits. -no-pie puts static storage low enough for that; this part does the same for
 * the stack and the heap, at fixed addresses that no chip uses, so that they are the same on every run.
 */

static const Range STACK = {0x71000000, 16 * MIB};
static const uint64_t HEAP_START = 0x73000000;

static bool heap_is_low;

/* Fails if anything is there already. */
static bool map_file_at(Range range, int protection, int file)
{
    const int kind = file < 0 ? MAP_PRIVATE | MAP_ANONYMOUS : MAP_SHARED;
    void *wanted = (void *)(range.start - range.start % PAGE);
    const size_t length = range.length + range.start % PAGE;
    void *given = mmap(wanted, length, protection, kind | MAP_NORESERVE, file, 0);
    if (given != wanted && given != MAP_FAILED) munmap(given, length);
    return given == wanted;
}

static bool map_at(Range range, int protection)
{
    return map_file_at(range, protection, -1);
}

/* The same pages at two addresses. */
static void map_aliased(Range range, uint64_t alias)
{
    const Range second = {alias, range.length};
    const int file = (int)syscall(SYS_memfd_create, "ram", 0);
    if (file < 0 || ftruncate(file, (off_t)range.length) != 0) give_up("cannot make the chip's RAM: %s", strerror(errno));
    map_file_at(range, PROT_READ | PROT_WRITE, file);
    map_file_at(second, PROT_READ | PROT_WRITE, file);
    close(file);
}

/* Fills the gaps in a range of whole pages, halving it until the pieces are free or all taken. */
static void map_around(uint64_t start, uint64_t pages)
{
    const Range range = {start, pages * PAGE};
    const bool all_taken = msync((void *)start, range.length, MS_ASYNC) == 0;
    if (all_taken || map_at(range, PROT_READ | PROT_WRITE) || pages == 1) return;
    map_around(start, pages / 2);
    map_around(start + pages / 2 * PAGE, pages - pages / 2);
}

static void map_plain_ram(uint64_t address, uint64_t size)
{
    if (size > 0) map_around(address - address % PAGE, (address % PAGE + size + PAGE - 1) / PAGE);
}

/* AddressSanitizer has a heap of its own, and must know the stack. */
#if defined(__GLIBC__) && !defined(CEU_SANITIZED)

/* The break starts at a random place, which may be in the chip's RAM. Walk it up, giving back what it passes. */
static void move_heap(void)
{
    uint64_t at = ((uint64_t)sbrk(0) + PAGE - 1) / PAGE * PAGE;
    void *volatile first;
    while (at < HEAP_START) {
        const uint64_t step = least(HEAP_START - at, 64 * MIB);
        if (brk((void *)(at + step)) != 0) return;
        munmap((void *)at, step);
        at += step;
    }
    /* Large blocks would otherwise be mapped far above 4 GiB. */
    heap_is_low = at == HEAP_START && mallopt(M_MMAP_MAX, 0);
    /* A static program has allocated by now, and its first request after the jump fails. Let this be it. */
    first = malloc(MIB);
    free(first);
}

/* This runs before any library can allocate. */
__attribute__((used, section(".preinit_array"))) static void (*move_heap_first)(void) = move_heap;

/* Runs a function that never returns. This returns only if the stack cannot be moved. */
static void move_to_low_stack(void (*function)(void))
{
    static ucontext_t context;
    if (!map_at(STACK, PROT_READ | PROT_WRITE) || getcontext(&context) != 0) return;
    context.uc_stack.ss_sp = (void *)STACK.start;
    context.uc_stack.ss_size = STACK.length;
    makecontext(&context, function, 0);
    setcontext(&context);
}

#else

static void move_to_low_stack(void (*function)(void))
{
    (void)function;
}

#endif

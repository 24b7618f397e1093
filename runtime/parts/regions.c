/* Finds the variable, heap block or mapping that an address points into, so that DMA can be kept inside it. */

/* Below this the stack is dead, or the runtime's. */
static uint64_t stack_in_use;

static Region region_of(const char *kind, Range range, bool writable)
{
    const Region region = {kind, "", range, writable ? (uint8_t *)range.start : NULL};
    return region;
}

/* It reads /proc/self/maps without stdio, which would allocate, and only as far as 32-bit addresses can reach. */
static Region mapping_at(uint64_t address)
{
    static char text[32768];
    const int file = open("/proc/self/maps", O_RDONLY);
    Range range = {address, 0};
    size_t length = 0;
    ssize_t count;
    char *line;
    if (file < 0) give_up("cannot read /proc/self/maps: %s", strerror(errno));
    while ((count = read(file, text + length, sizeof text - 1 - length)) > 0) length += (size_t)count;
    close(file);
    text[length] = '\0';

    /* A line starts "START-END rw". Writable neighbours count as one, as .data and .bss must. */
    for (line = text; strchr(line, '\n'); line = strchr(line, '\n') + 1) {
        const uint64_t start = strtoull(line, &line, 16), end = strtoull(line + 1, &line, 16);
        const bool writable = line[2] == 'w';
        if (range.length == 0 && address >= start && address < end) {
            if (!writable) return region_of("read-only", range, false);
            range.start = start;
            range.length = end - start;
        } else if (range.length > 0 && writable && start == range.start + range.length) {
            range.length += end - start;
        }
    }
    return region_of(range.length > 0 ? "mapping" : "unmapped", range, range.length > 0);
}

/* glibc's blocks lie end to end. Each has its size in its second word, and a flag there for the one before. */
static Region heap_block_at(uint64_t address, Region heap)
{
    const uint64_t HEADER = 16, FLAGS = 7, PREVIOUS_IN_USE = 1, end = (uint64_t)sbrk(0);
    uint64_t block, size;
    for (block = HEAP_START; block + HEADER <= end; block += size) {
        size = ((const uint64_t *)block)[1] & ~FLAGS;
        if (size < HEADER || size > end - block) break;
        if (address < block + size + sizeof size) {
            /* A block in use also has the first word of the next. */
            const Range usable = {block + HEADER, size - sizeof size};
            const bool used = block + size < end && ((const uint64_t *)(block + size))[1] & PREVIOUS_IN_USE;
            return region_of(used ? "heap" : "freed", usable, used);
        }
    }
    return heap;
}

static Region native_region_at(uint64_t address)
{
    Region region = mapping_at(address);
    const Elf64_Sym *variable;
    if (!region.bytes) return region;
    if (contains(STACK, address))
        return region_of(address >= stack_in_use ? "stack" : "returned", STACK, address >= stack_in_use);
    if (heap_is_low && address >= HEAP_START && address < (uint64_t)sbrk(0)) return heap_block_at(address, region);
    variable = symbol_in(address, 1, STT_OBJECT);
    if (variable) {
        const Range extent = {variable->st_value, variable->st_size};
        region = region_of("variable", extent, true);
        region.name = name_of(variable);
    }
    return region;
}

#define CACHE_LINE 32

/*
 * Who else is in a range. Sections lie otherwise on the board, so only the variable's own counts. One of the program's
 * variables would lie where one of ours does, so that has no name.
 */
static const char *neighbour_in(const Elf64_Sym *variable, uint64_t start, uint64_t length)
{
    const Elf64_Sym *other = symbol_in(start, length, STT_OBJECT);
    if (!other || other->st_shndx != variable->st_shndx) return name_of(NULL);
    return is_ours(other) ? "?" : name_of(other);
}

/* Tells the emulator, once, of the variable that a plane begins in: its section, and who shares its outer cache lines. */
static void report_variable(uint64_t base, Region region)
{
    static uint64_t reported[16];
    static size_t count;
    const uint64_t start = region.range.start, end = start + region.range.length;
    const Elf64_Sym *variable;
    size_t index;
    for (index = 0; index < least(count, COUNT(reported)); index++)
        if (reported[index] == base) return;
    reported[count++ % COUNT(reported)] = base;
    variable = symbol_in(base, 1, STT_OBJECT);
    send_command("ceu_variable %" PRIu64 " %" PRIu64 " %" PRIu64 " %.100s %.100s %.100s %.100s", base, start,
                 region.range.length, region.name, section_of(variable),
                 neighbour_in(variable, start - start % CACHE_LINE, start % CACHE_LINE),
                 neighbour_in(variable, end, -end % CACHE_LINE));
}

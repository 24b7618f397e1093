/* The conversation with the emulator. node/firmware/session.ts describes it. */

#define PROTOCOL_VERSION 1

/* The board, as of the last reply. Times are in nanoseconds. */
static struct {
    uint64_t now;
    /* Nothing will change for this long, so the program may run on without asking. */
    uint64_t quiet;
    bool irq;
    Range windows[4];
    size_t window_count;
} board;

/* Time that the program has spent and the emulator has not heard of. */
static uint64_t unreported;
/* Since the last read of a register. Then a poll may have a deadline, which skipping ahead would miss. */
static bool clock_was_read;

/* What the emulator says of the chip's memory map, on connecting. */
static void take_map(const char *line)
{
    uint64_t numbers[2];
    if (parse_line(line, "REGISTERS", numbers, 2) && board.window_count < COUNT(board.windows)) {
        board.windows[board.window_count].start = numbers[0];
        board.windows[board.window_count++].length = numbers[1];
    } else if (parse_line(line, "SPARE", numbers, 2)) {
        lent.free.start = numbers[0];
        lent.free.length = numbers[1];
    }
#if CEU_NATIVE
    /* Where this fails the program has put something there itself, and DMA goes to that. */
    if (parse_line(line, "RAM", numbers, 2)) {
        const Range ram = {numbers[0], numbers[1]};
        map_at(ram, PROT_READ | PROT_WRITE);
    }
#endif
}

/* Waits until every command has been answered, and gives the value that was read, if any was. */
static uint32_t await_reply(void)
{
    uint64_t value = 0;
    while (channel.unanswered > 0) {
        char line[LINE_SIZE];
        uint64_t numbers[5];
        receive_line(line);
        if (parse_line(line, "OK ", numbers, 4)) {
            value = numbers[0];
            board.now = numbers[1];
            board.quiet = numbers[2];
            board.irq = numbers[3] != 0;
            channel.unanswered--;
        } else if (parse_line(line, "OK", numbers, 0)) {
            channel.unanswered--;
        } else if (parse_line(line, "DMA", numbers, 5)) {
            receive_dma(numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]);
        } else if (parse_line(line, "STOP", numbers, 0)) {
            fflush(NULL);
            _exit(EXIT_FAILURE);
        } else if (parse_line(line, "FAIL", numbers, 0)) {
            give_up("the emulator refused a command: %s", line);
        } else {
            take_map(line);
        }
    }
    return (uint32_t)value;
}

static uint64_t take_unreported(void)
{
    const uint64_t spent = unreported;
    unreported = 0;
    return spent;
}

static void ask(const char *command)
{
    send_command("%s %" PRIu64, command, take_unreported());
    await_reply();
}

static uint32_t bus_read(uint64_t address, unsigned size)
{
    send_command("ceu_read %" PRIu64 " %" PRIu64 " %u %d", take_unreported(), address, size, clock_was_read);
    clock_was_read = false;
    return await_reply();
}

static void bus_write(uint64_t address, unsigned size, uint32_t value)
{
    send_command("ceu_write %" PRIu64 " %" PRIu64 " %u %" PRIu32, take_unreported(), address, size, value);
    await_reply();
}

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
    /* RAM that is to lie around the windows, once they are mapped. */
    Range plain[64];
    size_t plain_count;
} board;

/* Time that the program has spent and the emulator has not heard of. */
static uint64_t unreported;
/* Since the last read of a register. Then a poll may have a deadline, which skipping ahead would miss. */
static bool clock_was_read;

/* What the emulator says of the chip's memory map, on connecting. */
static void take_map(const char *line)
{
    uint64_t numbers[3];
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
    } else if (parse_line(line, "ALIASED", numbers, 3)) {
        const Range ram = {numbers[0], numbers[1]};
        map_aliased(ram, numbers[2]);
    } else if (parse_line(line, "PLAIN", numbers, 2) && board.plain_count < COUNT(board.plain)) {
        board.plain[board.plain_count].start = numbers[0];
        board.plain[board.plain_count++].length = numbers[1];
    }
#endif
}

/* Where the bytes of an I2C read go. */
static uint8_t *i2c_target;

__attribute__((noreturn)) static void stop(void)
{
#if CEU_NATIVE
    char line[LINE_SIZE];
    /* The emulator hears the last words only if the program is still there, so wait for every answer. */
    report_callers();
    for (channel.unanswered--; channel.unanswered > 0; channel.unanswered--) receive_line(line);
#endif
    fflush(NULL);
    _exit(EXIT_FAILURE);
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
            stop();
        } else if (parse_line(line, "I2C", numbers, 1)) {
            receive_bytes(i2c_target, numbers[0]);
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

/* The program's own time, which may be ahead of the board's. */
static uint64_t program_time(void)
{
    return board.now + unreported;
}

static void ask(const char *command)
{
    send_command("%s %" PRIu64, command, take_unreported());
    await_reply();
}

/* Waits for the interrupt line, but no longer than `most` nanoseconds. */
static void ask_to_wait(const char *command, uint64_t most)
{
    send_command("%s %" PRIu64 " %" PRIu64, command, take_unreported(), most);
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

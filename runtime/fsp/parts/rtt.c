/* SEGGER's RTT, as if its viewer were attached: channel 0 is standard output, and standard input is typed a line at a time. */

/* A program that asks this often within a virtual millisecond is doing nothing but waiting for a key. */
#define POLLS_OF_A_WAIT 100
/* Real milliseconds to wait for input: the first time, for a pipe to fill; and for each poll of a waiting program. */
#define FIRST_PATIENCE 200
#define WAITING_PATIENCE 10

static struct {
    char bytes[1024];
    size_t next, end;
    bool asked, ended;
    /* Polls in quick succession that found nothing, and when the last was. */
    unsigned empty_polls;
    uint64_t last_poll;
} input;

static void fetch_input(int patience)
{
    struct pollfd source = {STDIN_FILENO, POLLIN, 0};
    ssize_t count;
    /* By number, since the application may have a poll or a read of its own. */
    if (input.next < input.end || input.ended || syscall(SYS_poll, &source, 1, patience) <= 0) return;
    count = syscall(SYS_read, STDIN_FILENO, input.bytes, sizeof input.bytes);
    input.ended = count <= 0;
    input.next = 0;
    input.end = input.ended ? 0 : (size_t)count;
}

static int has_key(void)
{
    const bool waiting = input.empty_polls >= POLLS_OF_A_WAIT;
    if (waiting) fflush(stdout);
    fetch_input(!input.asked ? FIRST_PATIENCE : waiting ? WAITING_PATIENCE : 0);
    input.asked = true;
    if (input.next < input.end) {
        input.empty_polls = 0;
        return true;
    }
    if (input.empty_polls == 0 || waiting) ceu_kit_report("input", input.ended ? "ended" : "open");
    input.empty_polls = ceu_kit_time() - input.last_poll < 1000000 ? input.empty_polls + 1 : 0;
    if (waiting) ceu_delay_us(1000);
    input.last_poll = ceu_kit_time();
    return false;
}

static unsigned has_data(unsigned channel)
{
    return channel == 0 && has_key();
}

static int get_key(void)
{
    return has_key() ? (unsigned char)input.bytes[input.next++] : -1;
}

static int wait_key(void)
{
    while (!has_key()) {
    }
    return get_key();
}

static unsigned read_line(unsigned channel, char *target, unsigned room)
{
    unsigned count = 0;
    if (!has_data(channel)) return 0;
    while (count < room && input.next < input.end) {
        target[count] = input.bytes[input.next++];
        if (target[count++] == '\n') break;
    }
    return count;
}

static unsigned write_bytes(unsigned channel, const void *bytes, unsigned count)
{
    if (channel == 0) fwrite(bytes, 1, count, stdout);
    return count;
}

static unsigned write_string(unsigned channel, const char *text)
{
    return write_bytes(channel, text, (unsigned)strlen(text));
}

static unsigned write_character(unsigned channel, char character)
{
    return write_bytes(channel, &character, 1);
}

static int write_to_terminal(unsigned char terminal, const char *text)
{
    (void)terminal;
    return (int)write_string(0, text);
}

/* On the chip `long` has 32 bits, and is the type of int32_t. So %ld is read as %d. */
static int write_list(unsigned channel, const char *format, va_list *arguments)
{
    char narrow[strlen(format) + 1], *end = narrow;
    while (*format) {
        const size_t kept = *format == '%' ? 1 + strspn(format + 1, "-+ #0123456789.*") : 0;
        end = (char *)memcpy(end, format, kept) + kept;
        format += kept;
        if (kept > 0 && format[0] == 'l' && format[1] != 'l') format++;
        if (*format) *end++ = *format++;
    }
    *end = '\0';
    return channel == 0 ? vprintf(narrow, *arguments) : 0;
}

static int write_formatted(unsigned channel, const char *format, ...)
{
    va_list arguments;
    int count;
    va_start(arguments, format);
    count = write_list(channel, format, &arguments);
    va_end(arguments);
    return count;
}

/* Nothing is ever left waiting to be sent, and there is nothing to set up. */
static int nothing(void)
{
    return 0;
}

static unsigned plenty_of_room(void)
{
    return 65536;
}

EXPORT(SEGGER_RTT_HasKey, has_key)
EXPORT(SEGGER_RTT_HasData, has_data)
EXPORT(SEGGER_RTT_GetKey, get_key)
EXPORT(SEGGER_RTT_WaitKey, wait_key)
EXPORT(SEGGER_RTT_Read, read_line)
EXPORT(SEGGER_RTT_ReadNoLock, read_line)
EXPORT(SEGGER_RTT_Write, write_bytes)
EXPORT(SEGGER_RTT_WriteNoLock, write_bytes)
EXPORT(SEGGER_RTT_WriteSkipNoLock, write_bytes)
EXPORT(SEGGER_RTT_WriteWithOverwriteNoLock, write_bytes)
EXPORT(SEGGER_RTT_WriteString, write_string)
EXPORT(SEGGER_RTT_PutChar, write_character)
EXPORT(SEGGER_RTT_PutCharSkip, write_character)
EXPORT(SEGGER_RTT_PutCharSkipNoLock, write_character)
EXPORT(SEGGER_RTT_TerminalOut, write_to_terminal)
EXPORT(SEGGER_RTT_printf, write_formatted)
EXPORT(SEGGER_RTT_vprintf, write_list)
EXPORT(SEGGER_RTT_GetAvailWriteSpace, plenty_of_room)
EXPORT(SEGGER_RTT_HasDataUp, nothing)
EXPORT(SEGGER_RTT_GetBytesInBuffer, nothing)
EXPORT(SEGGER_RTT_Init, nothing)
EXPORT(SEGGER_RTT_SetTerminal, nothing)
EXPORT(SEGGER_RTT_AllocUpBuffer, nothing)
EXPORT(SEGGER_RTT_AllocDownBuffer, nothing)
EXPORT(SEGGER_RTT_ConfigUpBuffer, nothing)
EXPORT(SEGGER_RTT_ConfigDownBuffer, nothing)
EXPORT(SEGGER_RTT_SetNameUpBuffer, nothing)
EXPORT(SEGGER_RTT_SetNameDownBuffer, nothing)
EXPORT(SEGGER_RTT_SetFlagsUpBuffer, nothing)
EXPORT(SEGGER_RTT_SetFlagsDownBuffer, nothing)

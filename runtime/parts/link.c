/* Lines and bytes to and from the emulator, on the descriptor that `ceu run` passed down. */

#define LINE_SIZE 640
#define EXIT_COULD_NOT_RUN 2

static struct {
    int descriptor;
    /* Commands that have been sent and not yet answered. */
    unsigned unanswered;
    size_t next, end;
    uint8_t buffer[16384];
} channel;

__attribute__((noreturn, format(printf, 1, 2))) static void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("ceu runtime: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    fflush(NULL);
    _exit(EXIT_COULD_NOT_RUN);
}

static void open_channel(void)
{
    const char *descriptor = getenv("CEU_FD");
    if (!descriptor) give_up("this program needs the emulator; start it with: ceu run -- PROGRAM");
    channel.descriptor = atoi(descriptor);
    if (fcntl(channel.descriptor, F_SETFD, FD_CLOEXEC) != 0)
        give_up("descriptor %s is not open; whatever starts this program must pass it on", descriptor);
}

static void send_bytes(const char *bytes, size_t length)
{
    size_t sent = 0;
    while (sent < length) {
        ssize_t count = write(channel.descriptor, bytes + sent, length - sent);
        if (count < 0 && errno != EINTR) give_up("the emulator has gone");
        if (count > 0) sent += (size_t)count;
    }
}

__attribute__((format(printf, 1, 2))) static void send_command(const char *format, ...)
{
    char line[LINE_SIZE];
    size_t length;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line - 1, format, arguments);
    va_end(arguments);
    length = strlen(line);
    line[length++] = '\n';
    send_bytes(line, length);
    channel.unanswered++;
}

static size_t receive_some(uint8_t *target, size_t most)
{
    for (;;) {
        ssize_t count = read(channel.descriptor, target, most);
        if (count > 0) return (size_t)count;
        if (count == 0 || errno != EINTR) give_up("the emulator has gone");
    }
}

/* With no target the bytes are dropped. */
static void receive_bytes(uint8_t *target, size_t length)
{
    while (length > 0) {
        size_t count = least(length, channel.end - channel.next);
        if (count > 0) {
            if (target) memcpy(target, channel.buffer + channel.next, count);
            channel.next += count;
        } else if (target && length >= sizeof channel.buffer) {
            count = receive_some(target, length);
        } else {
            channel.next = 0;
            channel.end = receive_some(channel.buffer, sizeof channel.buffer);
        }
        if (target) target += count;
        length -= count;
    }
}

static void receive_line(char line[LINE_SIZE])
{
    size_t length = 0;
    for (;;) {
        uint8_t byte;
        receive_bytes(&byte, 1);
        if (byte == '\n') break;
        if (length < LINE_SIZE - 1) line[length++] = (char)byte;
    }
    line[length] = '\0';
}

/* Whether the line starts with the word. If so, the numbers that follow it are read. */
static bool parse_line(const char *line, const char *word, uint64_t *numbers, size_t count)
{
    size_t index;
    if (strncmp(line, word, strlen(word)) != 0) return false;
    line += strlen(word);
    for (index = 0; index < count; index++) {
        char *rest;
        numbers[index] = strtoull(line, &rest, 0);
        line = rest;
    }
    return true;
}

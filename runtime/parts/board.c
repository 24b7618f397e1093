/* The calls by which a program reaches the rest of the board: registers, buffers, the I2C bus and the cache. */

uint32_t ceu_read32(uintptr_t address)
{
    uint32_t value;
    enter_runtime();
    value = bus_read(address, sizeof value);
    leave_runtime();
    return value;
}

void ceu_write32(uintptr_t address, uint32_t value)
{
    enter_runtime();
    bus_write(address, sizeof value, value);
    leave_runtime();
}

uint32_t ceu_dma_address(void *buffer, size_t size)
{
    uint32_t address;
    enter_runtime();
    address = lend(buffer, size);
    leave_runtime();
    return address;
}

void ceu_plain_ram(uintptr_t address, size_t size)
{
    enter_runtime();
#if CEU_NATIVE
    map_plain_ram(address, size);
#else
    give_up("ceu_plain_ram(0x%" PRIxPTR ", %zu) needs x86-64 Linux, and no -DCEU_PORTABLE", address, size);
#endif
    leave_runtime();
}

/* No sensor has as many registers. */
#define MOST_I2C_BYTES 65536
#define STANDARD_I2C_HERTZ 100000

int ceu_kit_i2c(unsigned address, const void *sent, void *received, size_t count)
{
    char text[LINE_SIZE];
    size_t index, length;
    int acknowledged;
    enter_runtime();
    if (count > MOST_I2C_BYTES) give_up("an I2C transfer of %zu bytes is more than %d", count, MOST_I2C_BYTES);
    i2c_target = received;
    if (received) {
        send_command("ceu_i2c_receive %" PRIu64 " %u %zu", take_unreported(), address, count);
    } else {
        /* The line may be too long for one piece. */
        length = (size_t)sprintf(text, "ceu_i2c_send %" PRIu64 " %u ", take_unreported(), address);
        for (index = 0; index < count; index++) {
            length += (size_t)sprintf(text + length, "%02x", ((const uint8_t *)sent)[index]);
            if (length < LINE_SIZE / 2) continue;
            send_bytes(text, length);
            length = 0;
        }
        send_command("%.*s", (int)length, text);
    }
    acknowledged = (int)await_reply();
    leave_runtime();
    return acknowledged ? 0 : -1;
}

uint64_t ceu_kit_i2c_time(size_t count, uint32_t hertz)
{
    /* A start and a stop, and nine clocks for the address and for each byte. */
    return (2 + 9 * (count + 1)) * (uint64_t)1000000000 / hertz;
}

static int transfer_i2c(uint8_t address, const void *sent, void *received, size_t count)
{
    const int result = ceu_kit_i2c(address, sent, received, count);
    delay(ceu_kit_i2c_time(result == 0 ? count : 0, STANDARD_I2C_HERTZ));
    return result;
}

int ceu_i2c_write(uint8_t address, const void *bytes, size_t count)
{
    return transfer_i2c(address, bytes, NULL, count);
}

int ceu_i2c_read(uint8_t address, void *bytes, size_t count)
{
    return transfer_i2c(address, NULL, bytes, count);
}

static void send_cache_command(const char *command, uint64_t address, uint64_t size)
{
    send_command("%s %" PRIu64 " %" PRIu64 " %" PRIu64, command, take_unreported(), address, size);
    await_reply();
}

/* The emulator knows a lent buffer by its bus address. */
static void tell_of_cache(const char *command, uint64_t start, uint64_t size)
{
    size_t index;
    enter_runtime();
    size = least(size, NEVER);
    send_cache_command(command, start, size);
    for (index = 0; index < lent.count; index++) {
        const Region *buffer = &lent.buffers[index];
        const uint64_t host = (uintptr_t)buffer->bytes, from = host > start ? host : start;
        const uint64_t end = least(start + size, host + buffer->range.length);
        if (from < end) send_cache_command(command, buffer->range.start + (from - host), end - from);
    }
    leave_runtime();
}

#define ADDRESS_SPACE ((uint64_t)1 << 32)

void ceu_dcache_enable(int enabled)
{
    enter_runtime();
    ask(enabled ? "ceu_cache_on" : "ceu_cache_off");
    leave_runtime();
}

void ceu_dcache_invalidate(const volatile void *start, size_t size)
{
    tell_of_cache("ceu_invalidate", (uintptr_t)start, size);
}

void ceu_dcache_invalidate_all(void)
{
    tell_of_cache("ceu_invalidate", 0, ADDRESS_SPACE);
}

void ceu_dcache_exempt(const volatile void *start, size_t size)
{
    tell_of_cache("ceu_uncached", (uintptr_t)start, size);
}

void ceu_kit_report(const char *what, const char *detail)
{
    enter_runtime();
    send_command("ceu_kit %" PRIu64 " %s %.100s", take_unreported(), what, detail);
    await_reply();
    leave_runtime();
}

static int (*breakpoint_handler)(const uint8_t *next);

void ceu_kit_on_breakpoint(int (*handler)(const uint8_t *next))
{
    breakpoint_handler = handler;
}

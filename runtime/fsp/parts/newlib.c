/* What the chip's C library has and the host's lacks. They are weak, so an application may have its own. */

#define EXPORT_WEAK(name, function) \
    extern __typeof__(function) export_##name __asm__(#name) __attribute__((weak, alias(#function)));

static char *unsigned_to_text(unsigned value, char *text, int base)
{
    size_t length = 0;
    unsigned rest = value;
    if (base < 2 || base > 36) return NULL;
    do length++;
    while ((rest /= (unsigned)base) > 0);
    for (text[length] = '\0'; length > 0; value /= (unsigned)base)
        text[--length] = "0123456789abcdefghijklmnopqrstuvwxyz"[value % (unsigned)base];
    return text;
}

/* Only a decimal number gets a sign. */
static char *signed_to_text(int value, char *text, int base)
{
    if (value >= 0 || base != 10) return unsigned_to_text((unsigned)value, text, base);
    *text = '-';
    unsigned_to_text(-(unsigned)value, text + 1, base);
    return text;
}

static int print_integers(const char *format, ...)
{
    va_list arguments;
    int count;
    va_start(arguments, format);
    count = write_list(0, format, &arguments);
    va_end(arguments);
    return count;
}

EXPORT_WEAK(utoa, unsigned_to_text)
EXPORT_WEAK(itoa, signed_to_text)
EXPORT_WEAK(iprintf, print_integers)
/* Semihosting: printf reaches standard output as it is. */
EXPORT_WEAK(initialise_monitor_handles, nothing)

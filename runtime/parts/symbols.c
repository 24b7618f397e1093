/* The program's own symbol table, which gives the names and sizes of its variables and functions. */

static struct {
    const Elf64_Sym *entries;
    size_t count;
    const char *names;
    const Elf64_Shdr *sections;
    const char *section_names;
} symbols;

/* A stripped program has none, and does without. */
static void load_symbols(void)
{
    const int file = open("/proc/self/exe", O_RDONLY);
    const Elf64_Ehdr *header;
    const Elf64_Shdr *sections;
    const char *image;
    size_t index;
    if (file < 0) return;
    image = mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    if (image == MAP_FAILED) return;

    header = (const void *)image;
    sections = (const void *)(image + header->e_shoff);
    for (index = 0; index < header->e_shnum && header->e_type == ET_EXEC; index++) {
        if (sections[index].sh_type != SHT_SYMTAB) continue;
        symbols.entries = (const void *)(image + sections[index].sh_offset);
        symbols.count = sections[index].sh_size / sizeof(Elf64_Sym);
        symbols.names = image + sections[sections[index].sh_link].sh_offset;
        symbols.sections = sections;
        symbols.section_names = image + sections[header->e_shstrndx].sh_offset;
    }
}

/* The first variable (STT_OBJECT) or function (STT_FUNC) that has a byte in the range, or NULL. */
static const Elf64_Sym *symbol_in(uint64_t start, uint64_t length, unsigned type)
{
    size_t index;
    for (index = 0; index < symbols.count && length > 0; index++) {
        const Elf64_Sym *symbol = &symbols.entries[index];
        if (ELF64_ST_TYPE(symbol->st_info) != type || symbol->st_size == 0) continue;
        if (symbol->st_value < start + length && start < symbol->st_value + symbol->st_size) return symbol;
    }
    return NULL;
}

/* Names travel as words, so a missing one is a dash. */
static const char *name_of(const Elf64_Sym *symbol)
{
    return symbol ? symbols.names + symbol->st_name : "-";
}

static const char *section_of(const Elf64_Sym *symbol)
{
    if (!symbol || symbol->st_shndx >= SHN_LORESERVE) return "-";
    return symbols.section_names + symbols.sections[symbol->st_shndx].sh_name;
}

/* Whether it is private to the runtime or to a kit. A file's local symbols follow its name in the table. */
static bool is_ours(const Elf64_Sym *symbol)
{
    if (ELF64_ST_BIND(symbol->st_info) != STB_LOCAL) return false;
    while (symbol > symbols.entries && ELF64_ST_TYPE(symbol->st_info) != STT_FILE) symbol--;
    return strstr(name_of(symbol), "ceu_runtime.c") || strstr(name_of(symbol), "ceu_fsp.c");
}

#define CALLERS_SIZE 400

static _Unwind_Reason_Code add_caller(struct _Unwind_Context *frame, void *text)
{
    int interrupted = 0;
    const uint64_t address = _Unwind_GetIPInfo(frame, &interrupted);
    /* A return address may lie past the end of the function that made the call. */
    const Elf64_Sym *function = symbol_in(interrupted ? address : address - 1, 1, STT_FUNC);
    const size_t length = strlen(text);
    if (!function || is_ours(function)) return _URC_NO_REASON;
    if (length + strlen(name_of(function)) + 2 > CALLERS_SIZE) return _URC_END_OF_STACK;
    snprintf((char *)text + length, CALLERS_SIZE - length, " %s", name_of(function));
    return _URC_NO_REASON;
}

/* Tells the emulator which of the program's functions are running, innermost first. */
static void report_callers(void)
{
    char text[CALLERS_SIZE] = "";
    _Unwind_Backtrace(add_caller, text);
    send_command("ceu_callers%s", text);
}

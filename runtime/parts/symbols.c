/* The program's own symbol table, which gives the names and sizes of its variables and functions. */

static struct {
    const Elf64_Sym *entries;
    size_t count;
    const char *names;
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
    }
}

/* The name of the variable (STT_OBJECT) or function (STT_FUNC) that holds an address, or NULL. */
static const char *symbol_at(uint64_t address, unsigned type, Range *extent)
{
    size_t index;
    for (index = 0; index < symbols.count; index++) {
        const Elf64_Sym *symbol = &symbols.entries[index];
        const Range range = {symbol->st_value, symbol->st_size};
        if (ELF64_ST_TYPE(symbol->st_info) != type || !contains(range, address)) continue;
        if (extent) *extent = range;
        return symbols.names + symbol->st_name;
    }
    return NULL;
}

/* Puts what the CEU wrote into the program's memory, and tells the emulator of whatever does not fit. */

/* Buffers that were given a bus address by ceu_dma_address. */
static struct {
    Region buffers[256];
    size_t count;
    /* The addresses that are left to give out. */
    Range free;
} lent;

static uint32_t lend(uint8_t *bytes, size_t size)
{
    /* The address keeps the pointer's alignment, so that a misaligned buffer still shows. */
    const uint64_t offset = (uintptr_t)bytes % PAGE, span = (offset + size) / PAGE * PAGE + PAGE;
    Region *region;
    size_t index;
    for (index = 0; index < lent.count; index++) {
        region = &lent.buffers[index];
        if (region->bytes == bytes && region->range.length == size) return (uint32_t)region->range.start;
    }
    if (lent.count == COUNT(lent.buffers) || span > lent.free.length)
        give_up("ceu_dma_address has no room for another buffer of %zu bytes", size);
    region = &lent.buffers[lent.count++];
    region->kind = "lent";
    region->name = "";
    region->range.start = lent.free.start + offset;
    region->range.length = size;
    region->bytes = bytes;
    lent.free.start += span;
    lent.free.length -= span;
    return (uint32_t)region->range.start;
}

static Region region_at(uint64_t address)
{
    size_t index;
    for (index = 0; index < lent.count; index++)
        if (contains(lent.buffers[index].range, address)) return lent.buffers[index];
#if CEU_NATIVE
    return native_region_at(address);
#else
    {
        const Region nowhere = {"not-lent", "", {address, 0}, NULL};
        return nowhere;
    }
#endif
}

/* Takes `lines` runs of `length` bytes. They must stay in the region that the address register, `base`, points into. */
static void receive_dma(uint64_t base, uint64_t address, uint64_t length, uint64_t lines, uint64_t stride)
{
    const Region region = region_at(base);
    const uint64_t end = region.range.start + region.range.length;
    bool dropped = false;
    uint64_t line;
    for (line = 0; line < lines; line++) {
        const uint64_t at = address + line * stride;
        const uint64_t fits = region.bytes && contains(region.range, at) ? least(length, end - at) : 0;
        if (fits > 0) receive_bytes(region.bytes + (at - region.range.start), fits);
        receive_bytes(NULL, length - fits);
        dropped = dropped || fits < length;
    }
#if CEU_NATIVE
    if (region.name[0]) report_variable(base, region);
#endif
    if (!dropped) return;
    send_command("ceu_dropped %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %s %.100s", base,
                 address + (lines - 1) * stride + length, region.range.start, region.range.length, region.kind,
                 region.name);
}

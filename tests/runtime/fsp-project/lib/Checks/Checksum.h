unsigned checksum(const void *bytes, unsigned count);

/* A library that exists only for the chip. */
int infer(const void *picture);

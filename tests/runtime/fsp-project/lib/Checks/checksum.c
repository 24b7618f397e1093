/* As on Windows, the case of a name does not matter. */
#include "checksum.h"
#include "..\..\ra_gen\vector_data.h"

unsigned checksum(const void *bytes, unsigned count)
{
    unsigned sum = 0;
    __asm("dsb");
    for (const unsigned char *byte = bytes; count > 0; count--) sum = sum * FACTOR + *byte++;
    return sum;
}

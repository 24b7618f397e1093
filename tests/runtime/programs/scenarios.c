/* Small programs in one, so that it is built once: `fw SCENARIO [EXPECTED.raw]`. For an RA8D1 and 320x240 RGB565. */
#define _DEFAULT_SOURCE
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "camera.h"
#include "camera_registers.h"
#include "ceu_runtime.h"

#define FRAME_BYTES (320 * 240 * 2)
#define IS(name) (strcmp(scenario, name) == 0)

static const char *scenario, *expected_path;
static uint8_t frame[FRAME_BYTES] __attribute__((aligned(32)));
static const uint8_t constant[FRAME_BYTES] __attribute__((aligned(32))) = {1};
static volatile bool finished;

/* Two variables end to end, which C cannot ask for. */
extern uint8_t luma[FRAME_BYTES / 2];
__asm__(".pushsection .bss\n.balign 32\n"
        ".type luma, @object\n.size luma, 76800\nluma: .zero 76800\n"
        ".type neighbour, @object\n.size neighbour, 76800\nneighbour: .zero 76800\n.popsection");

static int differs(const void *buffer)
{
    static uint8_t expected[FRAME_BYTES];
    FILE *file = fopen(expected_path, "rb");
    if (!file || fread(expected, 1, FRAME_BYTES, file) != FRAME_BYTES) abort();
    fclose(file);
    return memcmp(buffer, expected, FRAME_BYTES) != 0;
}

static void on_done(bool whole)
{
    finished = whole;
}

static void exit_when_done(bool whole)
{
    exit(!whole || differs(frame));
}

static void do_nothing(void)
{
}

static int capture_into(void *buffer)
{
    return !camera_capture(buffer) || differs(buffer);
}

__attribute__((noinline)) static int capture_on_stack(bool wait)
{
    uint8_t local[FRAME_BYTES] __attribute__((aligned(32)));
    if (wait) return capture_into(local);
    camera_start(local, on_done);
    return 0;
}

static int buffers(void)
{
    if (IS("static")) return capture_into(frame);
    if (IS("on-chip RAM")) return capture_into((void *)0x22040000);
    if (IS("external RAM")) return capture_into((void *)0x68000000);
    if (IS("heap")) return capture_into(malloc(FRAME_BYTES));
    if (IS("stack")) return capture_on_stack(true);
    if (IS("mmap")) {
        void *high = mmap(NULL, FRAME_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        return !camera_capture((void *)ceu_dma_address(high, FRAME_BYTES)) || differs(high);
    }
    if (IS("luma alone") || IS("two planes")) {
        CEU->CAMCR = 0;
        CEU->CDWDR = 320;
        CEU->CDACR = (uint32_t)luma + sizeof luma;
        /* The neighbour is the size of 4:2:2 chroma. Without CDS there is only half as much. */
        CEU->CDOCR = IS("two planes") ? 0x17 : 0x07;
        return !camera_capture(luma);
    }
    if (IS("stale flag")) {
        camera_capture(frame);
        CEU->CAPSR_b.CE = 1;
        while (!(CEU->CETCR & EVENT_CPE)) {
        }
        CEU->CAPSR_b.CE = 1;
        ceu_delay_us(20000);
        return 0;
    }
    if (IS("nowhere")) return !camera_capture((void *)0x60000000);
    if (IS("DTCM")) return !camera_capture((void *)0x20000000);
    if (IS("DTCM section")) {
        static uint64_t fast[153600 / 8] __attribute__((section(".dtcm_noinit")));
        return !camera_capture((void *)fast);
    }
    if (IS("constant")) return !camera_capture((void *)constant);
    if (IS("end of RAM")) return !camera_capture((void *)0x220d0000);
    if (IS("small block")) {
        uint8_t *block = malloc(100008), *volatile neighbour = calloc(1, FRAME_BYTES);
        return !camera_capture(block) || memcmp(neighbour, frame, FRAME_BYTES) != 0;
    }
    if (IS("freed") || IS("returned")) {
        void *volatile block = malloc(FRAME_BYTES);
        if (IS("freed")) camera_start(block, on_done);
        else capture_on_stack(false);
        free(block);
        ceu_wait_for_interrupt();
        return 0;
    }
    return -1;
}

static int waits(void)
{
    unsigned long spins = 0;
    if (IS("spin")) {
        camera_start(frame, on_done);
        while (!finished) {
        }
    } else if (IS("counted spin")) {
        camera_start(frame, on_done);
        while (!finished && ++spins < 10000000) {
        }
    } else if (IS("short delays")) {
        camera_start(frame, on_done);
        for (; !finished; spins++) ceu_delay_us(1);
    } else if (IS("usleep")) {
        camera_start(frame, on_done);
        for (; !finished; spins++) usleep(1000);
    } else if (IS("empty loop")) {
        camera_start(frame, exit_when_done);
        for (;;) {
        }
    } else if (IS("held back")) {
        ceu_mask_interrupt(true);
        camera_start(frame, on_done);
        ceu_wait_for_interrupt();
        if (finished || !ceu_mask_interrupt(false)) return 1;
    } else if (IS("clearing poll")) {
        uint32_t events;
        CEU->CDAYR = (uint32_t)frame;
        CEU->CAPSR_b.CE = 1;
        do CEU->CETCR = ~(events = CEU->CETCR);
        while (!(events & EVENT_CPE));
        finished = true;
    } else {
        return -1;
    }
    printf("%lu spins, %lu us\n", spins, (unsigned long)ceu_time_us());
    return !finished || differs(frame);
}

static int timing(void)
{
    const uint64_t start = ceu_time_us();
    if (IS("delay")) {
        ceu_delay_us(123456);
    } else if (IS("flag by flag")) {
        for (unsigned bit = 0; bit < 32; bit++) finished = CEU->CAPSR >> bit & 1;
    } else if (IS("paced poll")) {
        CEU->CDAYR = (uint32_t)frame;
        CEU->CAPSR_b.CE = 1;
        for (int tries = 0; tries < 60 && !(CEU->CETCR & EVENT_CPE); tries++) ceu_delay_us(100);
    } else if (IS("timed poll")) {
        CEU->CDAYR = (uint32_t)frame;
        CEU->CAPSR_b.CE = 1;
        while (!(CEU->CETCR & EVENT_CPE) && ceu_time_us() - start < 500) {
        }
    } else {
        return -1;
    }
    printf("%lu\n", (unsigned long)(ceu_time_us() - start));
    return 0;
}

__attribute__((noinline)) static void poke(volatile uint32_t *address)
{
    *address = 1;
}

static int endings(void)
{
    printf("last words\n");
    if (IS("masked VBP") || IS("no handler") || IS("storm")) {
        ceu_on_interrupt(IS("no handler") ? NULL : IS("storm") ? do_nothing : camera_interrupt);
        camera_start(frame, on_done);
        CEU->CEIER = EVENT_CPE;
        while (!finished) ceu_wait_for_interrupt();
    }
    if (IS("never started"))
        while (!(CEU->CETCR & EVENT_CPE)) {
        }
    if (IS("endless"))
        for (;;) camera_capture(frame);
    if (IS("blocked")) {
        const pid_t child = fork();
        if (child) printf("%d %d\n", getpid(), child);
        pause();
    }
    if (IS("null")) poke((uint32_t *)strchr(scenario, '?'));
    if (IS("other chip")) poke((uint32_t *)0xe8210000);
    if (IS("stray portable access")) ceu_write32(0xe8210000, 1);
    if (IS("abort")) abort();
    if (IS("breakpoint")) __asm__ volatile("int3");
    if (IS("sent signal")) raise(SIGSEGV);
    if (IS("x87")) __asm__ volatile("fildl %0; fstp %%st" : : "m"(CEU->CDAYR));
    return 7;
}

int main(int argc, char **argv)
{
    int status;
    scenario = argv[1];
    expected_path = argv[argc - 1];
    ceu_on_interrupt(camera_interrupt);
    camera_open(320, 240);
    if ((status = buffers()) < 0 && (status = waits()) < 0 && (status = timing()) < 0) status = endings();
    return status;
}

/* An OV5640, over IIC1 at about 100 kHz, polled. */
#include "firmware.h"
#include "ra8d1.h"

#define SENSOR_ADDRESS 0x3c

/* 320x240 RGB565, low byte first, at 30 frames a second from a 24 MHz clock. */
static const struct {
    uint16_t address;
    uint8_t value;
} qvga_rgb565[] = {
    {0x3008, 0x42}, /* standby, while it is set up */
    {0x3103, 0x03}, /* run from the PLL */
    {0x3017, 0x7f}, /* drive the syncs, the clock and the data pins */
    {0x3018, 0xf0},
    {0x3036, 0x46}, /* 56 MHz */
    {0x3037, 0x13},
    {0x3108, 0x01},
    {0x460c, 0x22}, /* PCLK is half of that */
    {0x3824, 0x04},
    {0x3803, 0x04}, /* every other pixel of the array: 1280x960 */
    {0x3807, 0x9b},
    {0x3813, 0x06},
    {0x3814, 0x31},
    {0x3815, 0x31},
    {0x3821, 0x07},
    {0x380c, 0x07}, /* 1896x968 with blanking */
    {0x380d, 0x68},
    {0x380e, 0x03},
    {0x380f, 0xc8},
    {0x3808, WIDTH >> 8},
    {0x3809, WIDTH & 0xff},
    {0x380a, HEIGHT >> 8},
    {0x380b, HEIGHT & 0xff},
    {0x5000, 0x07}, /* demosaic and scale */
    {0x5001, 0x23},
    {0x501f, 0x01}, /* RGB565 */
    {0x4300, 0x6f},
    {0x3008, 0x02}, /* run */
};

/* False if the sensor did not acknowledge. */
static bool wait_for(uint8_t flag)
{
    while (!(ICSR2 & (flag | ICSR2_NACKF))) {}
    return !(ICSR2 & ICSR2_NACKF);
}

static bool send(uint8_t byte)
{
    if (!wait_for(ICSR2_TDRE)) return false;
    ICDRT = byte;
    return true;
}

static bool begin(bool is_read)
{
    while (ICCR2 & ICCR2_BBSY) {}
    ICSR2 &= ~(ICSR2_NACKF | ICSR2_STOP);
    ICCR2 |= ICCR2_ST;
    return send((uint8_t)(SENSOR_ADDRESS << 1 | is_read));
}

static void stop(void)
{
    ICCR2 |= ICCR2_SP;
    while (!(ICSR2 & ICSR2_STOP)) {}
}

static bool select_register(uint16_t address)
{
    return begin(false) && send(address >> 8) && send(address & 0xff);
}

static void write_register(uint16_t address, uint8_t value)
{
    if (select_register(address) && send(value)) wait_for(ICSR2_TEND);
    stop();
}

/* 0 if nothing answers. */
static uint8_t read_register(uint16_t address)
{
    const bool answered = select_register(address) && wait_for(ICSR2_TEND);
    stop();
    if (!answered) return 0;

    begin(true);
    wait_for(ICSR2_RDRF);
    /* The one byte gets a NACK. The first read of ICDRR only starts it. */
    ICMR3 = ICMR3_ACKWP | ICMR3_WAIT;
    ICMR3 = ICMR3_ACKWP | ICMR3_WAIT | ICMR3_ACKBT;
    (void)ICDRR;
    wait_for(ICSR2_RDRF);
    ICCR2 |= ICCR2_SP;
    const uint8_t value = ICDRR;
    ICMR3 = ICMR3_ACKWP;
    while (!(ICSR2 & ICSR2_STOP)) {}
    return value;
}

/* A fifth of PCLKD's 120 MHz. */
static void start_xclk(void)
{
    MSTPCRE &= ~MSTPCRE_GPT7;
    PFS(PIN(0xa, 6)) = PFS_FUNCTION(PSEL_GPT);
    GTPR = 5 - 1;
    GTCCRB = 2;
    GTIOR = GTIOR_PWM_ON_B;
    GTCR = GTCR_CST;
}

static void start_iic(void)
{
    MSTPCRB &= ~MSTPCRB_IIC1;
    PFS(PIN(5, 11)) = PFS(PIN(5, 12)) = PFS_FUNCTION(PSEL_IIC);
    ICCR1 = ICCR1_IICRST;
    ICCR1 = ICCR1_IICRST | ICCR1_ICE;
    /* A sixteenth of PCLKB's 60 MHz, and 16 counts each of low and high. The top three bits are fixed. */
    ICMR1 = 4 << 4;
    ICBRL = ICBRH = 0xe0 | 15;
    ICCR1 = ICCR1_ICE;
}

bool sensor_start(void)
{
    start_xclk();
    start_iic();
    delay_ms(20);
    if (read_register(0x300a) != 0x56 || read_register(0x300b) != 0x40) return false;

    write_register(0x3008, 0x82); /* reset */
    delay_ms(5);
    for (unsigned i = 0; i < COUNT_OF(qvga_rgb565); i++) write_register(qvga_rgb565[i].address, qvga_rgb565[i].value);
    return true;
}

void sensor_show_bars(bool on)
{
    write_register(0x503d, on ? 0x80 : 0);
}

int SEGGER_RTT_HasKey(void);
unsigned SEGGER_RTT_Read(unsigned channel, void *bytes, unsigned room);
int SEGGER_RTT_printf(unsigned channel, const char *format, ...);

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define SYST_CSR REGISTER(0xe000e010)
#define SYST_RVR REGISTER(0xe000e014)
#define SYST_CVR REGISTER(0xe000e018)
#define NVIC_ISER REGISTER(0xe000e100)
#define NVIC_ICER REGISTER(0xe000e180)
#define NVIC_ISPR REGISTER(0xe000e200)
#define NVIC_ICPR REGISTER(0xe000e280)
#define NVIC_IABR REGISTER(0xe000e300)
#define NVIC_IPR ((volatile uint8_t *)0xe000e400)
#define ICSR REGISTER(0xe000ed04)
#define AIRCR REGISTER(0xe000ed0c)
#define CCR REGISTER(0xe000ed14)
#define SHPR ((volatile uint8_t *)0xe000ed14)
#define SHCSR REGISTER(0xe000ed24)
#define CFSR REGISTER(0xe000ed28)
#define HFSR REGISTER(0xe000ed2c)
#define MMFAR REGISTER(0xe000ed34)
#define BFAR REGISTER(0xe000ed38)
#define CPACR REGISTER(0xe000ed88)
#define MPU_CTRL REGISTER(0xe000ed94)
#define MPU_RNR REGISTER(0xe000ed98)
#define MPU_RBAR REGISTER(0xe000ed9c)
#define MPU_RLAR REGISTER(0xe000eda0)
#define MPU_MAIR0 REGISTER(0xe000edc0)
#define STIR REGISTER(0xe000ef00)
#define FPCCR REGISTER(0xe000ef34)
#define FPCAR REGISTER(0xe000ef38)

#define PENDSVSET (1u << 28)
#define NMIPENDSET (1u << 31)

#define READ(name) ({ uint32_t value; __asm volatile("mrs %0, " #name : "=r"(value)); value; })
#define WRITE(name, value) ({ __asm volatile("msr " #name ", %0\n isb" ::"r"(value) : "memory"); })

static inline void barrier(void) { __asm volatile("dsb\n isb" ::: "memory"); }

static inline uint32_t next_random(void) {
  static uint32_t seed = 7724;
  seed ^= seed << 13;
  seed ^= seed >> 17;
  return seed ^= seed << 5;
}

static inline unsigned long hash(const void *data, unsigned bytes) {
  uint32_t sum = 2166136261u;
  for (unsigned i = 0; i < bytes; i++) sum = (sum ^ ((const uint8_t *)data)[i]) * 16777619u;
  return sum;
}

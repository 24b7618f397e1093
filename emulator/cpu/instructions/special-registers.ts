/** The numbers by which MRS and MSR name a register. */
export const SYSm = {
  XPSR: 3,
  LAST_VIEW_OF_XPSR: 7,
  MSP: 8,
  PSP: 9,
  MSPLIM: 10,
  PSPLIM: 11,
  PRIMASK: 16,
  BASEPRI: 17,
  BASEPRI_MAX: 18,
  FAULTMASK: 19,
  CONTROL: 20,
  SP_NS: 0x98,
} as const;

/** Added to a number, it names the Non-secure state's copy. */
export const NON_SECURE = 0x80;

const FIRST_PAC_KEY = 32;
const PAC_KEYS = ['p', 'u'].flatMap((level) => [0, 1, 2, 3].map((word) => `pac_key_${level}_${word}`));

export const SPECIAL_REGISTER_NAMES: Readonly<Record<number, string | undefined>> = {
  ...['apsr', 'iapsr', 'eapsr', 'xpsr', undefined, 'ipsr', 'epsr', 'iepsr', 'msp', 'psp', 'msplim', 'psplim'],
  [SYSm.PRIMASK]: 'primask',
  [SYSm.BASEPRI]: 'basepri',
  [SYSm.BASEPRI_MAX]: 'basepri_max',
  [SYSm.FAULTMASK]: 'faultmask',
  [SYSm.CONTROL]: 'control',

  ...Object.fromEntries(PAC_KEYS.map((name, index) => [FIRST_PAC_KEY + index, name])),
};

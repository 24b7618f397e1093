/** The first and last byte of each part's on-chip RAM, and where its alias begins. */
export const ON_CHIP_RAM = [
  { part: 'RA8D1', first: 0x22000000, last: 0x220dffff, alias: 0x32000000 },
  { part: 'RA8M1', first: 0x22000000, last: 0x220dffff, alias: 0x32000000 },
  { part: 'RA8E1', first: 0x22060000, last: 0x220dffff, alias: 0x32060000 },
  { part: 'RA8P1', first: 0x22000000, last: 0x221d3fff, alias: 0x32000000 },
  { part: 'RA8D2', first: 0x22000000, last: 0x221d3fff, alias: 0x32000000 },
  { part: 'RZ/A1H', first: 0x20000000, last: 0x209fffff, alias: 0x60000000 },
  { part: 'RZ/A1M', first: 0x20000000, last: 0x204fffff, alias: 0x60000000 },
  { part: 'RZ/A1L', first: 0x20000000, last: 0x202fffff, alias: 0x60000000 },
  { part: 'RZ/A1LU', first: 0x20000000, last: 0x202fffff, alias: 0x60000000 },
  { part: 'RZ/A1LC', first: 0x20000000, last: 0x201fffff, alias: 0x60000000 },
  { part: 'RZ/A2M', first: 0x80000000, last: 0x803fffff, alias: 0 },
];

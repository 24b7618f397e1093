/** The same three writes, in each form that people keep them in. */

export const ROWS = '{0x3008, 0x42}, {0x4300, 0x6f}, {0x501f, 0x01}';
const BYTES = ['30 08 42', '43 00 6f', '50 1f 01'].map((write) => write.split(' '));
const lines = (print) => `${BYTES.map(print).join('\n')}\n`;

export const TABLES = [
  ['a line a write', 'init.txt', '# standby\n0x3008 0x42\n0x4300, 0x6f\r\n501f=01 // RGB\n'],
  ["the vendor's text", 'init.txt', '@@ QVGA\n;RGB565\n78 3008 42 ; standby\n78 4300 6F\n78 501f 01\n'],
  ['a trace', 'bus.log', 'I2C W 0x3c 30 08 42\nI2C W 0x3c 43 00 6f\nI2C W 0x3c 50 1f 01\n'],
  ['pasted rows', 'rows.txt', ROWS.replaceAll('}, ', '},\n')],
  ['a C array with an end mark', 'init.c', `const uint16_t regs[][2] = { ${ROWS}, {0xffff, 0xff} };`],
  [
    'C with macros and a branch that is off',
    'init.c',
    '#define FORMAT 0x4300\n#define RGB (6 << 4)\nstruct { uint16_t reg; uint8_t val; } regs[] = {\n{0x3008, 0x42},\n#if 0\n{FORMAT, 0x30},\n#endif\n{.val = RGB | 0xf, .reg = FORMAT}, {0x501f, 1} };',
  ],
  [
    'C with the address in two bytes',
    'init.c',
    'const uint8_t regs[][3] = { {0x30, 0x08, 0x42}, {0x43, 0x00, 0x6f}, {0x50, 0x1f, 0x01} };',
  ],
  [
    'C calls',
    'init.c',
    'void init(void) { ov5640_write_reg(0x3008, 0x42); delay_ms(5); ov5640_write_reg(0x4300, 0x6f); ov5640_write_reg(0x501f, 1); }',
  ],
  [
    'C tables in the order of their use',
    'init.c',
    `static const uint16_t late[][2] = { {0x4300, 0x6f}, {0x501f, 1} };\nstatic const uint16_t early[][2] = { {0x3008, 0x42} };\nstatic void load(const uint16_t (*rows)[2], int n) { for (int i = 0; i < n; i++) sccb_write(rows[i][0], rows[i][1]); }\nvoid init(void) { load(early, 1); load(late, 2); }`,
  ],
  [
    'a Python list of pairs',
    'init.py',
    '_FORMAT = const(0x4300)\nregs = [\n  (0x3008, 0x42),  # standby\n  (_FORMAT, 0x6f),\n  (0x501f, 1),\n]\n',
  ],
  [
    'a Python list that grows',
    'init.py',
    'regs = [(0x3008, 0x42)]\nregs += [(0x4300, 0x6f)]\nregs.append((0x501f, 1))\nfor r, v in regs:\n  write_reg(r, v)\n',
  ],
  ['a flat Python list', 'init.py', 'regs = [0x3008, 0x42, 0x4300, 0x6F, 0x501F, 0x01]\n'],
  ['numbered rows', 'init.txt', '1: 0x3008 0x42\n2: 0x4300 0x6f\n3: 0x501f 0x01\n'],
  [
    'shell commands',
    'init.txt',
    lines(([high, low, value]) => `i2ctransfer -y 1 w3@0x3c 0x${high} 0x${low} 0x${value}`),
  ],
  [
    'rows among messages',
    'init.txt',
    'boot ok\n0x3008 0x42\nchip id 0x56 0x40\n0x4300 0x6f\nalive for 100 ms\n0x501f 0x01\n3 registers written\n',
  ],
  [
    "a driver's pairs",
    'boot.log',
    `opening (320 240)\ntrace_read: (300a, 56)\n${lines(([high, low, value]) => `trace_write: (${high}${low}, ${value.replace(/^0/, '')})-  read mode`)}`,
  ],
  [
    "a driver's labels",
    'boot.log',
    lines(([high, low, value]) => `ov5640_write_reg: reg=${high}${low}, val=${value}`),
  ],
  [
    'labels with the device',
    'boot.log',
    `${lines(([high, low, value]) => `i2c wr addr:0x3c reg:0x${high}${low} data:0x${value} ret=0`)}i2c wr addr:0x3c reg:0x3008 data:0x02 ret=-5\n`,
  ],
  [
    'an index and its value',
    'boot.log',
    lines(([high, low, value]) => `W [${high}${low}] = ${value}\nR [${high}${low}] = 00`),
  ],
  [
    'a write that is read back',
    'boot.log',
    lines(([high, low, value]) => `write 0x${high}${low} <- 0x${value} (read back 0x${value})`),
  ],
  [
    "Saleae's packets",
    'i2c.csv',
    `Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n0.05,,0x42,,Write,NAK\n${lines((bytes, id) => bytes.map((byte, at) => `0.${id + 1}${at},${id},0x78,0x${byte},Write,ACK`).join('\n'))}0.5,3,0x79,0x56,Read,NAK\n`,
  ],
  [
    'the same in decimal, from a spreadsheet',
    'i2c.csv',
    `Time [s];Packet ID;Address;Data;Read/Write;ACK/NAK\n${lines((bytes, id) => bytes.map((byte, at) => `0,${id + 1}${at};${id};60;${Number(`0x${byte}`)};Write;ACK`).join('\n'))}`,
  ],
  [
    "Saleae's events",
    'i2c.csv',
    `name,type,start_time,duration,"ack","address","read","data"\n${lines((bytes) => ['"I2C","start",0.1,2e-09,,,,', '"I2C","address",0.1,8e-05,true,0x3C,false,', ...bytes.map((byte) => `"I2C","data",0.1,8e-05,true,,,0x${byte}`), '"I2C","stop",0.1,2e-09,,,,'].join('\n'))}`,
  ],
  [
    "Saleae's decoded protocols",
    'i2c.txt',
    `Time [s], Analyzer Name, Decoded Protocol Result\n${lines((bytes) => ['0.1,I2C,Setup Write to [x (0x78)] + ACK', ...bytes.map((byte) => `0.2,I2C,0x${byte} + ACK`)].join('\n'))}`,
  ],
  [
    "Saleae's terminal",
    'i2c.txt',
    lines((bytes) => `write to 0x3C ack data: ${bytes.map((byte) => `0x${byte}`).join(' ')}`),
  ],
  [
    'sigrok',
    'i2c.txt',
    lines((bytes) =>
      [
        'Start',
        '0',
        'Write',
        'Address write: 3C',
        'ACK',
        ...bytes.flatMap((byte) => [`Data write: ${byte}`, 'ACK']),
        'Stop',
      ]
        .map((event) => `i2c-1: ${event}`)
        .join('\n'),
    ),
  ],
  [
    'Total Phase',
    'i2c.csv',
    `# Level,Index,m:s.ms.us,Dur,Len,Err,S/P,Addr,Record,Data\n${lines((bytes, id) => `0,${id},0:01.00${id}.000,90 us,3 B,,SP,3C,Write Transaction,${bytes.join(' ')}`)}`,
  ],
  [
    'Verilog with a parameter',
    'rom.v',
    "localparam [7:0] FORMAT = 8'h6f;\nalways @(*) case (index)\n  8'd0 : lut <= {8'h78, 24'h3008_42}; // standby\n`ifdef YUV\n  8'd1 : lut <= {8'h78, 24'h430030};\n`else\n  8'd1 : lut <= {8'h78, 16'h4300, FORMAT};\n`endif\n  8'd2 : lut <= {8'h78, 16'h501f, {4'd0, 4'b0001}};\n  default: lut <= 32'hffffffff;\nendcase\n",
  ],
  [
    'a memory in Verilog',
    'rom.v',
    `initial begin\n${lines((bytes, id) => `  rom[${id}] = 24'h${bytes.join('')};`)}end\n`,
  ],
  [
    'Verilog with two signals',
    'rom.sv',
    `case (step)\n${lines(([high, low, value], id) => `  ${id}: begin addr <= 16'h${high}${low}; data <= 8'h${value}; go <= 1'b1; end`)}endcase\n`,
  ],
  [
    'a case in VHDL',
    'rom.vhd',
    `case address is\n${lines(([high, low, value], id) => `  when x"0${id}" => sreg <= x"${high}${low}" & x"${value}"; -- 16'h1234`)}  when others => sreg <= x"ffffff";\nend case;\n`,
  ],
  [
    'an array in VHDL',
    'rom.vhd',
    'constant ROM : rom_t := (\n  x"300842",\n  x"43006F",\n  x"501F01",\n  x"FFFFFF");\n',
  ],
];

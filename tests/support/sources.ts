/** Projects that are made up in a test, around the settings of a sound one. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkFiles } from '../../node/check.js';
import { ROOT } from './cli.js';
import { folderWith } from './files.js';

export const QUICK = { image: ['pattern:bars'], workers: 0 };

/** It has `g_eye`, for 320x240 with all swaps, whose callback is `eye_done`. */
export const SETTINGS = readFileSync(
  join(ROOT, 'tests/fixtures/faults/projects/helper-name-dropped/configuration.xml'),
  'utf8',
).replace(
  '</raModuleConfiguration>',
  `<module id="module.driver.i2c_on_iic_master.1">
    <property id="module.driver.i2c_master.name" value="g_bus"/>
    <property id="module.driver.i2c_master.slave" value="0x3c"/>
    <property id="module.driver.i2c_master.p_callback" value="bus_done"/>
  </module></raModuleConfiguration>`,
);

/** With these an OV5640 sends 320x240 YUYV. */
export const ROWS = `{0x3103, 0x03}, {0x3017, 0xff}, {0x3018, 0xff}, {0x3034, 0x1a}, {0x3035, 0x21}, {0x3036, 0x46},
  {0x3037, 0x13}, {0x3108, 0x01}, {0x3814, 0x31}, {0x3815, 0x31}, {0x380c, 0x07}, {0x380d, 0x68}, {0x380e, 0x03},
  {0x380f, 0xd8}, {0x3808, 0x01}, {0x3809, 0x40}, {0x380a, 0x00}, {0x380b, 0xf0}, {0x4300, 0x30}, {0x501f, 0x00},
  {0x5000, 0xa7}, {0x5001, 0xa3}, {0x3008, 0x02}`;

export const checkSources = (files, options = {}) =>
  checkFiles({ file: folderWith({ 'configuration.xml': SETTINGS, ...files }), ...QUICK, ...options });

export const faultsIn = ({ findings }) =>
  findings
    .filter(({ severity }) => severity !== 'note')
    .map(({ rule, file, line }) => (file && line ? `${rule} ${basename(file)}:${line}` : rule));

export const uncheckedIn = ({ unchecked }) => unchecked.map(({ what }) => what);

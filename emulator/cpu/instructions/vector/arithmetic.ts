/** Helium's integer instructions that treat each lane alone. */

import type { Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { type Encoding, encoding } from '../encoding.js';
import * as lanes from './lanes.js';
import { type LaneFunction, laneType, vectors } from './lanes.js';
import { lanewise, scalarOperand, vectorOperand } from './operands.js';
import { toVector } from './predication.js';

/** Bit 28 is U, unless it tells two instructions apart. Their lanes are then taken as signed. */
const typeOf = (top: string | undefined, U: number, size: number): vector.LaneType =>
  laneType(size, top === 'U' ? U : 0);
const matches = (top: string | undefined, U: number): boolean => top === 'U' || Number(top) === U;

/** `opcode` is bit 28, bits 11 to 8, and bit 4. */
function ofVectors(opcode: string, how: LaneFunction): Encoding {
  const [top, op, low] = opcode.split(' ');
  return encoding(
    `111 U 111100 size Qn 0 Qd 0${op}010${low} Qm 0`,
    ({ U, size, Qn, Qd, Qm }) =>
      matches(top, U) && lanewise(how, typeOf(top, U, size), { Qd, Qn, second: vectorOperand(Qm) }),
  );
}

/** `opcode` is bit 28, bit 16, bits 12 to 8, and bit 5. */
function withScalar(opcode: string, how: LaneFunction): Encoding {
  const [top, middle, op, low] = opcode.split(' ');
  return encoding(
    `111 U 111000 size Qn ${middle} Qd ${op}01${low}0 Rm`,
    ({ U, size, Qn, Qd, Rm }) =>
      matches(top, U) && lanewise(how, typeOf(top, U, size), { Qd, Qn, second: scalarOperand(Rm) }),
  );
}

/** `opcode` is bits 17 and 16, and bits 10 to 7. */
function ofOne(opcode: string, how: LaneFunction): Encoding {
  const [middle, op] = opcode.split(' ');
  return encoding(`111111111011 size ${middle} Qd 00${op}100 Qm 0`, ({ size, Qd, Qm }) =>
    lanewise(how, laneType(size), { Qd, Qn: Qm }),
  );
}

function logical(opcode: string, name: string, combine: (a: Vector, b: Vector) => Vector): Encoding {
  const [top, op] = opcode.split(' ');
  return encoding(`111${top}111100${op} Qn 0 Qd 000010101 Qm 0`, ({ Qn, Qd, Qm }) => {
    const text = name === 'vorr' && Qn === Qm ? `vmov ${vectors(Qd, Qm)}` : `${name} ${vectors(Qd, Qn, Qm)}`;
    return toVector(text, Qd, (cpu) => combine(cpu.vector(Qn), cpu.vector(Qm)));
  });
}

export const VECTOR_ARITHMETIC: readonly Encoding[] = [
  logical('0 00', 'vand', vector.and),
  logical('0 01', 'vbic', (a, b) => vector.and(a, vector.not(b))),
  logical('0 10', 'vorr', vector.or),
  logical('0 11', 'vorn', (a, b) => vector.or(a, vector.not(b))),
  logical('1 00', 'veor', vector.xor),
  encoding('1111111110110000 Qd 001011100 Qm 0', ({ Qd, Qm }) =>
    toVector(`vmvn ${vectors(Qd, Qm)}`, Qd, (cpu) => vector.not(cpu.vector(Qm))),
  ),

  ofVectors('U 0000 0', lanes.VHADD),
  ofVectors('U 0000 1', lanes.VQADD),
  ofVectors('U 0001 0', lanes.VRHADD),
  ofVectors('U 0010 0', lanes.VHSUB),
  ofVectors('U 0010 1', lanes.VQSUB),
  ofVectors('U 0110 0', lanes.VMAX),
  ofVectors('U 0110 1', lanes.VMIN),
  ofVectors('U 0111 0', lanes.VABD),
  ofVectors('0 1000 0', lanes.VADD),
  ofVectors('1 1000 0', lanes.VSUB),
  ofVectors('0 1001 1', lanes.VMUL),
  ofVectors('0 1011 0', lanes.doublingProduct(0)),
  ofVectors('1 1011 0', lanes.doublingProduct(1)),
  encoding('111 U 111000 size Qn 1 Qd R 11100000 Qm 1', ({ U, size, Qn, Qd, R, Qm }) =>
    lanewise(lanes.highProduct(R), laneType(size, U), { Qd, Qn, second: vectorOperand(Qm) }),
  ),

  withScalar('0 1 01111 0', lanes.VADD),
  withScalar('0 1 11111 0', lanes.VSUB),
  withScalar('0 1 11110 1', lanes.VMUL),
  withScalar('1 1 11110 1', lanes.VBRSR),
  withScalar('U 0 01111 0', lanes.VHADD),
  withScalar('U 0 11111 0', lanes.VHSUB),
  withScalar('U 0 01111 1', lanes.VQADD),
  withScalar('U 0 11111 1', lanes.VQSUB),
  withScalar('0 1 01110 1', lanes.doublingProduct(0)),
  withScalar('1 1 01110 1', lanes.doublingProduct(1)),
  withScalar('U 1 01110 0', lanes.VMLA),
  withScalar('U 1 11110 0', lanes.VMLAS),
  withScalar('0 0 01110 0', lanes.doublingProductSum(1, 0)),
  withScalar('0 0 11110 0', lanes.doublingProductSum(1, 1)),
  withScalar('0 0 01110 1', lanes.doublingProductSum(0, 0)),
  withScalar('0 0 11110 1', lanes.doublingProductSum(0, 1)),

  ofOne('00 1000', lanes.VCLS),
  ofOne('00 1001', lanes.VCLZ),
  ofOne('00 1110', lanes.VQABS),
  ofOne('00 1111', lanes.VQNEG),
  ofOne('01 0110', lanes.VABS),
  ofOne('01 0111', lanes.VNEG),
  encoding('111011100011 size 11 Qda smaller 11101000 Qm 1', ({ size, Qda, smaller, Qm }) =>
    lanewise(lanes.extremeSize(smaller), laneType(size), { Qd: Qda, Qn: Qm }),
  ),
];

/** Readers of the values that only suite files have. Names are taken in any letter case. */
import { closest } from 'fastest-levenshtein';
import { z } from 'zod';
import { CeuError } from '../../base/errors.js';
import { parseWhole } from '../../base/notation.js';
import { RULE_IDS } from '../../base/rules/catalogue.js';
import { REGISTER, registerNamed } from '../../emulator/ceu/registers/fields.js';
import { EVENT_FLAGS } from '../../emulator/ceu/registers/table.js';
import { written } from '../files/yaml-file.js';
import type { RegisterExpectation } from './scenario.js';

function oneOf<Name extends string>(kind: string, names: readonly Name[]): (text: string) => Name {
  const lowered = names.map((name) => name.toLowerCase());
  return (text) => {
    const wanted = text.trim().toLowerCase();
    const nearest = names[lowered.indexOf(closest(wanted, lowered))];
    if (nearest?.toLowerCase() === wanted) return nearest;
    throw new CeuError(`unknown ${kind} "${text}"${nearest ? `; did you mean "${nearest}"?` : ''}`);
  };
}

export const eventFlag = oneOf('event', EVENT_FLAGS);
export const ruleId = oneOf('rule', RULE_IDS);

const registerName = oneOf('register', Object.keys(REGISTER));

function registerValue(key: string, text: string): RegisterExpectation {
  const [name = '', ...rest] = key.split('.');
  const { name: register, fields } = registerNamed(registerName(name));
  const fieldName = oneOf(
    `field of ${register}`,
    fields.map((field) => field.name),
  );
  const field = rest.length > 0 ? fieldName(rest.join('.')) : undefined;
  const width = fields.find((candidate) => candidate.name === field)?.width ?? 32;
  return { register, field, value: parseWhole(text.replaceAll('_', ''), 'the value', 0, 2 ** width - 1) };
}

export const REGISTER_VALUES = z
  .record(z.string(), written(String), 'expected "REGISTER: value" lines')
  .transform((values, context) =>
    Object.entries(values).flatMap(([key, text]) => {
      try {
        return [registerValue(key, text)];
      } catch (error) {
        if (!(error instanceof CeuError)) throw error;
        context.addIssue({ code: 'custom', message: error.message, path: [key] });
        return [];
      }
    }),
  );

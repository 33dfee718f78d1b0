import type { Dataflow, Expression, NumberType, Operator } from '../../formats/dataflow/types.js';

/** On whole numbers of any size. Division rounds toward zero, and gives 0 for a divisor of 0. */
export const OPERATIONS: Record<Operator, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b === 0n ? 0n : a / b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<': (a, b) => BigInt(a < b),
  '<=': (a, b) => BigInt(a <= b),
  '>': (a, b) => BigInt(a > b),
  '>=': (a, b) => BigInt(a >= b),
  '==': (a, b) => BigInt(a === b),
  '!=': (a, b) => BigInt(a !== b),
};

function wrap(value: bigint, { width, isSigned }: NumberType): bigint {
  return isSigned ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

/** A function from one sample's inputs to the bits of its outputs, which keeps the states between calls. */
export function evaluator({ inputs, states, statements, outputs }: Dataflow): (sample: readonly bigint[]) => bigint[] {
  const kept = new Map(states.map(({ name }) => [name, 0n]));
  return (sample) => {
    const values = new Map([
      ...kept,
      ...inputs.map(({ name, type }, index) => [name, wrap(sample[index], type)] as const),
    ]);
    const exact = (expression: Expression): bigint => {
      if (expression.kind === 'constant') return expression.value;
      if (expression.kind === 'name') return values.get(expression.name) as bigint;
      if (expression.kind === 'shift') return exact(expression.operand) << BigInt(expression.places);
      return OPERATIONS[expression.operator](exact(expression.left), exact(expression.right));
    };
    for (const { name, type, value, isNext } of statements)
      (isNext ? kept : values).set(name, wrap(exact(value), type));
    return outputs.map(({ name, type }) => BigInt.asUintN(type.width, values.get(name) as bigint));
  };
}

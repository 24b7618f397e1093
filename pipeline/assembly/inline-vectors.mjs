// A compiler transform: every function that returns a vector is inlined. A call in a hot loop would spill all the
// vector registers, and the `@inline` decorator is not TypeScript that a linter can read.
import { DecoratorFlags, ElementKind } from 'assemblyscript';
import { Transform } from 'assemblyscript/transform';

export default class InlineVectors extends Transform {
  afterInitialize(program) {
    for (const element of program.elementsByName.values()) {
      if (element.kind !== ElementKind.FunctionPrototype || element.declaration.range.source.isLibrary)
        continue;
      if (element.functionTypeNode.returnType.name?.identifier.text === 'v128') {
        element.decoratorFlags |= DecoratorFlags.Inline;
      }
    }
  }
}

// What an expression may use at some point of a program, and how much it may cost.

/** Roughly how many steps one use of a variable may add to a program's run. */
const COST_LIMIT = 4000;

export class Scope {
  /**
   * - `variables`: `{ text, type, cost }`. The text is any expression, or a function with its first
   *   arguments. One with `usesLeft` is a recursive call, which no inner loop may repeat.
   * - `depth`: how much further expressions may nest.
   * - `repeats`: about how many times this point runs.
   * - `goals`: calls, one of which an expression in tail position should end with.
   */
  constructor({ program, variables = [], depth, repeats = 1, goals = [] }) {
    this.program = program;
    this.random = program.random;
    this.variables = variables;
    this.depth = depth;
    this.repeats = repeats;
    this.goals = goals;
  }

  with({ variables = this.variables, depth = this.depth, repeats = this.repeats, goals = this.goals }) {
    return new Scope({ program: this.program, variables, depth, repeats, goals });
  }

  /** For an operand: one level down, and not in tail position. */
  get operand() {
    return this.with({ depth: this.depth - 1, goals: [] });
  }

  /** For a branch in tail position. */
  get branch() {
    return this.with({ depth: this.depth - 1 });
  }

  binding(variables) {
    return this.with({ variables: [...this.variables, ...variables] });
  }

  repeated(times) {
    return this.with({ repeats: this.repeats * times });
  }

  affords(steps) {
    return this.repeats * steps <= COST_LIMIT;
  }

  usableVariables() {
    return this.variables.filter(({ cost = 0, usesLeft, repeats }) =>
      usesLeft === undefined ? this.affords(cost) : usesLeft > 0 && repeats === this.repeats,
    );
  }

  use(variable) {
    if (variable.usesLeft) variable.usesLeft--;
    this.program.steps += this.repeats * (variable.cost ?? 0);
    return variable.text;
  }

  /** `[result, cost]`, where the cost is that of running once what `generate` made. */
  metered(generate) {
    const before = this.program.steps;
    const result = generate();
    return [result, (this.program.steps - before) / this.repeats];
  }
}

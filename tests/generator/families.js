// The kinds of generated program. Each gives the features of the batch that starts at a seed, and a seed's program.
import { cycleProgram } from "./cycles.js";
import { loopProgram, loopProgramCount } from "./loops.js";
import { batchFeatures, generateProgram } from "./program.js";

export const families = {
  random: { features: batchFeatures, program: generateProgram },
  "inside-large": { features: (seed, without) => [...batchFeatures(seed, without), "large"], program: generateProgram },
  loops: { features: () => ["core"], program: loopProgram, size: loopProgramCount },
  "suspended-loops": { features: (_seed, without) => ["core", without.includes("effects") ? "deep" : "effects"], program: loopProgram, size: loopProgramCount },
  domains: { features: (seed, without) => [...new Set([...batchFeatures(seed, without), "domains"])], program: generateProgram },
  cycles: { features: () => ["core"], program: cycleProgram },
  // Neither a continuation nor a deep stack can be taken across a JavaScript frame.
  interop: { features: (seed, without) => [...batchFeatures(seed, [...without, "effects", "deep", "domains"]), "interop"], program: generateProgram },
};

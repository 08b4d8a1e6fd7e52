import { describe } from "./primes.bc";

const input = document.querySelector("input");
const output = document.querySelector("output");

function show() {
  output.textContent = input.validity.valid ? describe(input.valueAsNumber) : input.validationMessage;
}

input.addEventListener("input", show);
show();

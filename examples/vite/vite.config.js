import byte2js from "byte2js/vite";

export default { plugins: [byte2js()] };

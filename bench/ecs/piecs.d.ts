// The file that piecs names as `main` cannot be imported by name, and its ES module has no declarations beside it.
declare module 'piecs/dist/index.mjs' {
  export * from 'piecs';
}

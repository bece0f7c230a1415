declare module 'virtual:kernels-wasm' {
  export const shared: string;
  export const unshared: string;
}

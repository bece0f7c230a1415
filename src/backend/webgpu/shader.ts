export interface Binding {
  readonly name: string;
  readonly binding: number;
  readonly type: GPUBufferBindingType;
  /** For an array, the type of its elements. */
  readonly element?: string;
}

/** In bytes. */
export interface StructLayout {
  readonly size: number;
  readonly offsets: Readonly<Record<string, number>>;
}

/** One .wgsl file, with what the build reflected from it. */
export interface Shader {
  /** Its folder and file. */
  readonly name: string;
  readonly code: string;
  readonly includes: readonly Shader[];
  readonly bindings: readonly Binding[];
  readonly structs: Readonly<Record<string, StructLayout>>;
}

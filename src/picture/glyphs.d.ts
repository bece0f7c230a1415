declare module 'virtual:glyphs' {
  const font: {
    unitsPerEm: number;
    glyphs: Partial<Record<string, { advance: number; outlines: number[][] }>>;
  };
  export default font;
}

/** Form controls. The templates put all values in as text. */
import { html, type TemplateResult } from 'lit-html';
import { ifDefined } from 'lit-html/directives/if-defined.js';
import { live } from 'lit-html/directives/live.js';

export interface Limits {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly disabled?: boolean;
}

/** A value outside its limits gets the browser's own explanation, and is not passed on. */
export function numberInput(
  name: string,
  value: number,
  onChange: (value: number) => void,
  { min, max, step, disabled }: Limits = {},
): TemplateResult {
  const changed = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    if (input.reportValidity()) onChange(input.valueAsNumber);
  };
  const text = String(Number(value.toPrecision(7)));
  return html`<input
    type="number"
    required
    aria-label=${name}
    .value=${text}
    min=${ifDefined(min)}
    max=${ifDefined(max)}
    step=${step ?? 'any'}
    ?disabled=${disabled}
    @change=${changed}
  />`;
}

export function slider(
  name: string,
  value: number,
  min: number,
  max: number,
  onInput: (value: number) => void,
): TemplateResult {
  return html`<input
    type="range"
    aria-label=${name}
    min=${min}
    max=${max}
    .value=${live(String(value))}
    @input=${({ target }: Event) => onInput((target as HTMLInputElement).valueAsNumber)}
  />`;
}

export function choice<Key extends string>(
  name: string,
  value: Key,
  options: Readonly<Partial<Record<Key, string>>>,
  onChange: (value: Key) => void,
): TemplateResult {
  return html`<select
    aria-label=${name}
    @change=${({ target }: Event) => onChange((target as HTMLSelectElement).value as Key)}
  >
    ${Object.entries(options).map(([key, text]) => html`<option value=${key} .selected=${live(key === value)}>${text}</option>`)}
  </select>`;
}

export function tick(name: string, checked: boolean, onChange: (checked: boolean) => void): TemplateResult {
  return html`<label
    ><input
      type="checkbox"
      aria-label=${name}
      .checked=${live(checked)}
      @change=${({ target }: Event) => onChange((target as HTMLInputElement).checked)}
    />${name}</label
  >`;
}

export function button(text: string, onClick: () => unknown, disabled = false): TemplateResult {
  return html`<button ?disabled=${disabled} @click=${onClick}>${text}</button>`;
}

export function row(title: unknown, ...controls: unknown[]): TemplateResult {
  return html`<div class="row"><span>${title}</span>${controls}</div>`;
}

export function numberRow(
  title: string,
  value: number,
  onChange: (value: number) => void,
  limits?: Limits,
): TemplateResult {
  return row(title, numberInput(title, value, onChange, limits));
}

/** A number for each axis. */
export function axesRow(
  title: string,
  values: readonly number[],
  onChange: (values: number[]) => void,
  limits?: Limits,
): TemplateResult {
  return row(
    title,
    values.map((value, axis) =>
      numberInput(
        `${title} along ${'xyz'[axis]}`,
        value,
        (next) => onChange(values.with(axis, next)),
        limits,
      ),
    ),
  );
}

export function section(title: string, rows: unknown, open = true): TemplateResult {
  return html`<details ?open=${open}>
    <summary>${title}</summary>
    <div class="rows">${rows}</div>
  </details>`;
}

export const POSITIVE: Limits = { min: 1e-30 };

/** What the build makes of `browser/`. */
declare module '#report-assets' {
  export const SCRIPT: string;
  /** Its SHA-256 in base 64, for the content security policy. */
  export const SCRIPT_HASH: string;
  export const STYLE: string;
}

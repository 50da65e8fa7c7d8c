export { altitudeToCode, codeToAltitudeFt } from './standard/altitude.js';
export { formatCode, parseCode } from './standard/codes.js';

export const LIGHT_M_PER_US = 299.792458;
/** Range for each microsecond of a round trip. */
export const RANGE_M_PER_US = LIGHT_M_PER_US / 2;
export const M_PER_NM = 1852;
export const M_PER_FT = 0.3048;
export const MPS_PER_KT = M_PER_NM / 3600;
export const RAD_PER_DEG = Math.PI / 180;
export const STANDARD_PRESSURE_HPA = 1013.25;

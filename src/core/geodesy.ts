/** A place on WGS 84. */
export interface Place {
  readonly latitudeDeg: number;
  readonly longitudeDeg: number;
  /** Above the ellipsoid. */
  readonly heightM: number;
}

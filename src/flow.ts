/** Formulations of transport and flow, built on `krylov-ts/fem`. */
export {}

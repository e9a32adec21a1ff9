/**
 * Small loops over arrays, which the JIT turns into SIMD code. C2 vectorises only a short counted
 * loop that uses one index throughout, so longer formulas take several passes. The loops use only
 * operations that IEEE 754 defines exactly, so their bits do not depend on how they were compiled.
 */
package dev.metropolis.internal.density.lanes;

/** Expressions as data: shared nodes, and the operators that give them meaning. */
package dev.metropolis.internal.model.graph;

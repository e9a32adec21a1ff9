/** Turns model text into a checked expression graph, or into an error that points at its cause. */
package dev.metropolis.internal.model;

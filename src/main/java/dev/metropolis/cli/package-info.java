/** The command line. Results go to standard output, and everything else to standard error. */
package dev.metropolis.cli;

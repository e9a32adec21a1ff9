/** What tests of several packages share. */
package dev.metropolis.testing;

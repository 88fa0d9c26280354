/** The driver for Siemens S7 PLCs, over ISO-on-TCP. */
@NullMarked
package rondo.server.drivers.s7;

import org.jspecify.annotations.NullMarked;

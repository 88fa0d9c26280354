/** The driver for the tags of Rockwell Logix PLCs, over EtherNet/IP. */
@NullMarked
package rondo.server.drivers.logix;

import org.jspecify.annotations.NullMarked;

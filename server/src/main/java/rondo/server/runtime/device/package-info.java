/** Devices in the field: scanning them into tags, and writing to them. */
@NullMarked
package rondo.server.runtime.device;

import org.jspecify.annotations.NullMarked;

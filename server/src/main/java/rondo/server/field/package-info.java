/** Devices in the field: scanning them into tags, and writing to them. */
@NullMarked
package rondo.server.field;

import org.jspecify.annotations.NullMarked;

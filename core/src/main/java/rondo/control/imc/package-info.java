/**
 * Predictive control on a model linearised along one nominal trajectory (Dufour and Touré, 2004).
 */
@NullMarked
package rondo.control.imc;

import org.jspecify.annotations.NullMarked;

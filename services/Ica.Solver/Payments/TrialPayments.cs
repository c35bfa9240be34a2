using System.Numerics;
using Ica.Solver.Bids;

namespace Ica.Solver.Payments;

/// <summary>Payments that may be in the core, in steps above the reserve prices, over a denominator.</summary>
/// <param name="Kept">The surplus that a bidder has now, and would keep in any coalition.</param>
/// <param name="Revenue">A coalition that offers the seller more than this outbids the payments.</param>
internal sealed record TrialPayments(Func<int, BigInteger> Kept, BigInteger Denominator, BigInteger Revenue);

/// <summary>An offer above the revenue, or else the best offer. Null if time ran out.</summary>
internal delegate CoalitionOffer? OfferSearch(TrialPayments trial);

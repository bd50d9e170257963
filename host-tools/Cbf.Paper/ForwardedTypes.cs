using System.Runtime.CompilerServices;
using Cbf.Paper;

// These types are in Cbf.Models. A program compiled against an earlier release looks for them here.
[assembly: TypeForwardedTo(typeof(ClosedLoop))]
[assembly: TypeForwardedTo(typeof(Condition))]
[assembly: TypeForwardedTo(typeof(Guard))]
[assembly: TypeForwardedTo(typeof(Model))]
[assembly: TypeForwardedTo(typeof(ModelFile))]
[assembly: TypeForwardedTo(typeof(Run))]
[assembly: TypeForwardedTo(typeof(Sample))]

namespace VineFunctional.Cluster;

/// <summary>Answers on the silo that is asked, with the one thing that a client needs of Orleans' management.</summary>
[Orleans.Concurrency.StatelessWorker, Orleans.Concurrency.Reentrant, GrainType(TypeName)]
internal sealed class RosterGrain : Grain, IRosterGrain
{
    public const string TypeName = "vine.roster";

    public Task<MembershipEntry[]> Active() =>
        GrainFactory.GetGrain<IManagementGrain>(0).GetDetailedHosts(onlyActive: true);
}

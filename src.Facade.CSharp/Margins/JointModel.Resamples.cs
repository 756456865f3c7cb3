using Microsoft.FSharp.Core;

namespace VineFunctional;

public sealed partial class JointModel
{
    /// <summary>
    /// The same fit to resamples of its rows, from which its answers get their intervals. A model has them if
    /// <see cref="ModelOptions.Resamples"/> was set.
    /// </summary>
    public IReadOnlyList<JointModel> Resamples => field ??= _inner.Resamples.Select(Wrap).ToReadOnly();

    /// <summary>The 95% interval of any number that a model gives.</summary>
    /// <param name="question">
    /// Such as <c>own => own.Given([]).Quantiles("height", [0.99])[0]</c>. It is called from several threads.
    /// </param>
    /// <returns>The ends of the interval, which holds the model's own answer.</returns>
    /// <exception cref="ArgumentException">The model has no resamples, or most of them refuse the question.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/run/*"/>
    public (double Lower, double Upper) IntervalOf(Func<JointModel, double> question, RunOptions? options = null) =>
        IntervalJob(NotNull(question), options).Run();

    /// <inheritdoc cref="IntervalOf"/>
    public Task<(double Lower, double Upper)> IntervalOfAsync(
        Func<JointModel, double> question,
        RunOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => IntervalJob(NotNull(question), options).RunAsync(progress, cancellationToken);

    /// <summary>A model of the copula alone, with those of the resamples.</summary>
    /// <param name="change">What to do to each copula, such as to match a Gaussian vine to it. Null keeps it.</param>
    /// <returns>A model whose values are on the copula scale.</returns>
    public JointModel ToCopula(Func<Mixture, Mixture>? change = null) =>
        Wrap(
            Core.JointModelModule.toCopula(
                FuncConvert.FromFunc((Core.Mixture own) => change is null ? own : NotNull(change(new(own))).Inner),
                _inner
            )
        );

    /// <summary>The Kullback–Leibler distance from this model's copula to another's.</summary>
    /// <param name="other">The model that is compared with this one, the reference.</param>
    /// <returns>The distance, with its 95% interval if either model has resamples.</returns>
    /// <exception cref="ArgumentException">The variables differ, or the measure needs two single vines.</exception>
    /// <include file="../api/SharedDocs.xml" path="*/distanceOptions/*"/>
    public Distance DistanceTo(JointModel other, DistanceOptions? options = null) =>
        DistanceJob(NotNull(other), options ?? new()).Run();

    /// <inheritdoc cref="DistanceTo"/>
    public Task<Distance> DistanceToAsync(
        JointModel other,
        DistanceOptions? options = null,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default
    ) => DistanceJob(NotNull(other), options ?? new()).RunAsync(progress, cancellationToken);

    private static JointModel Wrap(Core.JointModel inner) => new(inner, new Mixture(inner.Copula));

    private Job<Distance> DistanceJob(JointModel other, DistanceOptions options) =>
        new(options, execution =>
            new(Core.ModelDistance.between(execution, options.ToCore(), _inner, other._inner).OrThrow())
        );

    private Job<(double Lower, double Upper)> IntervalJob(Func<JointModel, double> question, RunOptions? options)
    {
        FSharpResult<double, Core.VineError> Ask(Core.JointModel own)
        {
            try
            {
                return FSharpResult<double, Core.VineError>.NewOk(question(Wrap(own)));
            }
            catch (ArgumentException raised) when (Core.Refusal.tryFind(raised) is { } refusal)
            {
                return FSharpResult<double, Core.VineError>.NewError(refusal.Value);
            }
        }

        var ask = FuncConvert.FromFunc<Core.JointModel, FSharpResult<double, Core.VineError>>(Ask);
        return new(options, execution => Core.Resamples.interval(execution, ask, _inner).OrThrow().ToValueTuple());
    }
}

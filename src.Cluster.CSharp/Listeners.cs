using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;

namespace VineFunctional.Cluster;

/// <summary>A host's listening sockets. Orleans leaves them open when its stop is cut short.</summary>
internal sealed class Listeners
{
    private readonly ConcurrentBag<IConnectionListener> _bound = [];

    /// <summary>Has the factories among these services hand over each socket that they bind.</summary>
    public void Watch(IServiceCollection services)
    {
        ServiceDescriptor[] factories =
        [
            .. services.Where(own => own.ServiceType == typeof(IConnectionListenerFactory)),
        ];
        foreach (ServiceDescriptor own in factories)
        {
            services.AddKeyedSingleton<IConnectionListenerFactory>(own.ServiceKey, (provider, key) =>
                new Factory((IConnectionListenerFactory)own.KeyedImplementationFactory!(provider, key), _bound)
            );
        }
    }

    public Task CloseAsync() => Task.WhenAll(_bound.Select(listener => listener.UnbindAsync().AsTask()));

    private sealed class Factory(IConnectionListenerFactory inner, ConcurrentBag<IConnectionListener> bound)
        : IConnectionListenerFactory
    {
        public async ValueTask<IConnectionListener> BindAsync(
            EndPoint endpoint,
            CancellationToken cancellationToken = default
        )
        {
            IConnectionListener listener = await inner.BindAsync(endpoint, cancellationToken).ConfigureAwait(false);
            bound.Add(listener);
            return listener;
        }
    }
}

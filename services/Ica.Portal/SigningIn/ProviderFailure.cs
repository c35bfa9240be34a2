namespace Ica.Portal.SigningIn;

/// <summary>Why a sign-in through the provider failed. An address carries this, since text could be forged.</summary>
internal enum ProviderFailure
{
    Unfinished,
    Unreachable,
    TokenRefused,
    NoAccess,
}

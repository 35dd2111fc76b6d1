require('mixfix.hooks')

// Written by `strolch types`. To change it, change the templates and run that again.
import type * as model from '@strolch/model';

declare module '@strolch/model' {
  interface ResourceTypes {
    Account: {
      /** City */
      city: string;
      /** Country */
      country: string;
      /** E-mail */
      email: string;
      /** First name */
      firstName: string;
      /** Last name */
      lastName: string;
      /** Phone */
      phone: string;
      /** Street */
      street: string;
      /** Username */
      user: string;
      /** Postcode */
      zip: string;
    };
    Book: {
      /** Description */
      description: string;
      /** Copies in stock */
      quantity: number;
    };
    Claim: {
      /** Copies claimed */
      copies: number;
    };
    UserCart: {
      /** Account */
      account: string;
    };
  }

  interface ResourceRelations {
    Account: Record<never, never>;
    Book: Record<never, never>;
    Claim: Record<never, never>;
    UserCart: {
      account: model.ToOne<'Resource', 'Account'>;
    };
  }

  interface OrderTypes {
    PurchaseOrder: {
      /** Account */
      account: string;
      /** Copies in all */
      copies: number;
      /** Titles */
      titles: readonly string[];
    };
  }

  interface OrderRelations {
    PurchaseOrder: {
      account: model.ToOne<'Resource', 'Account'>;
      titles: model.ToMany<'Resource', 'Book'>;
    };
  }

  interface ActivityTypes {
    FromStock: {
      /** Duration of each step */
      duration: model.Duration;
      /** Order */
      order: string;
    };
  }

  interface ActivityRelations {
    FromStock: {
      order: model.ToOne<'Order', 'PurchaseOrder'>;
    };
  }
}
